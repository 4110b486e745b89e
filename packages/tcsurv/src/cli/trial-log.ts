import { appendFileSync, existsSync, truncateSync } from "node:fs";
import { TcsurvError } from "@tcsurv/core";
import { fields } from "@tcsurv/core/contracts";
import type { Trial } from "@tcsurv/studies";
import { fileError } from "@tcsurv/table/node-internal";
import * as v from "valibot";
import { readText } from "../node/model-file.ts";

const { finite, text } = fields;
const result = v.object({
  method: text,
  library: v.optional(text),
  cases: v.optional(text),
  trueCoverage: finite,
  testCoverage: finite,
  meanBound: finite,
  meanQuantile: v.optional(finite),
  withoutUpper: v.optional(finite),
  // A field left out here would be lost on resuming.
} satisfies Record<keyof Trial["results"][number], unknown>);
const trialSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    design: text,
    fingerprint: v.optional(v.record(text, text)),
    setting: text,
    n: finite,
    rep: finite,
    meanQuantile: v.nullable(finite),
    results: v.array(result),
  } satisfies Record<keyof Trial, unknown>),
);

/** A study's results as JSON Lines: those already in the file, and a way to add more. */
export async function openTrialLog(
  path: string,
): Promise<{ completed: Trial[]; onTrial(trial: Trial): void }> {
  const content = existsSync(path) ? await readText(path) : "";
  const lines = content.split("\n");
  // An interrupt can cut the last line short. That trial is run again, and its stump removed.
  const last = lines[lines.length - 1];
  const isCut =
    last !== "" && '{"design":'.startsWith(last.slice(0, 10)) && !v.safeParse(trialSchema, last).success;
  const completed = lines.slice(0, isCut ? -1 : undefined).flatMap((line, index) => {
    if (line.trim() === "") return [];
    const parsed = v.safeParse(trialSchema, line);
    if (parsed.success) return parsed.output as Trial;
    throw new TcsurvError(
      "bad-file",
      `Line ${index + 1} of ${JSON.stringify(path)} is not a result of tcsurv simulate. Remove it, or choose another file.`,
    );
  });
  let isTidy = last === "";
  return {
    completed,
    onTrial(trial) {
      try {
        if (!isTidy && isCut) truncateSync(path, Buffer.byteLength(content) - Buffer.byteLength(last));
        appendFileSync(path, `${isTidy || isCut ? "" : "\n"}${JSON.stringify(trial)}\n`);
        isTidy = true;
      } catch (cause) {
        throw fileError("write", path, cause);
      }
    },
  };
}
