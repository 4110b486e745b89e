import { TcsurvError } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { listed, quoted } from "@tcsurv/core/support";
import { studyPlot } from "@tcsurv/report";
import type { StudyOptions } from "@tcsurv/studies";
import type { Command } from "commander";
import * as v from "valibot";
import { learnerFactories } from "../catalogue.ts";
import { threadsEntry } from "../fit/options.ts";
import { withWorkers } from "../node/workers.ts";
import { type CohortFlags, readCohort } from "./cohort.ts";
import { readConfig } from "./fit-flags.ts";
import {
  toList,
  toNumber,
  toNumbers,
  withFeatureFlags,
  withFollowUpFlags,
  withLearnerFlags,
  withPromiseFlags,
  withReadFlags,
  withRoleFlags,
} from "./flags.ts";
import { leadWith } from "./help.ts";
import { learnersFrom } from "./learner-text.ts";
import { checkOutputs, writeOutput } from "./outputs.ts";
import { studyText } from "./study-text.ts";
import type { Terminal } from "./terminal.ts";
import { openTrialLog } from "./trial-log.ts";

interface Flags extends Partial<StudyOptions>, CohortFlags {
  readonly config?: string;
  readonly data?: string;
  readonly threads?: number;
  readonly out?: string;
  readonly plot?: string;
  readonly json?: boolean;
}

const measures = ["share", "coverage", "bound"] as const;

export function addSimulate(program: Command, terminal: Terminal): void {
  const command = program
    .command("simulate")
    .description("test the promise on many data sets whose truth is known")
    .option(
      "--setting <names>",
      "1 to 6, or a harder one such as heavy-dropout, survey or zipf-clusters; an unknown name lists them all",
      toList,
    )
    .option(
      "--n <sizes>",
      "rows in each of the training, calibration and test sets (default: 1000)",
      toNumbers,
    )
    .option("--test-rows <count>", "rows in each test set, if not as many", toNumber)
    .option("--reps <count>", "data sets for each setting and size (default: 100)", toNumber)
    .option(
      "--methods <names>",
      "crossFit, tcsurv (a split), paper, plugIn, inverseWeighting, uncalibrated, dftFixed, dftAdaptiveT, dftAdaptiveCT, drCosarc (default: tcsurv)",
      toList,
    )
    .option(
      "--survived <times>",
      "landmarks: study the bounds of the cases still event-free at each of these times",
      toNumbers,
    )
    .option("--shard <k/count>", "run only this part of the study, such as 3/20", (text) =>
      text.split("/").map(toNumber),
    )
    .option("--out <file.jsonl>", "append each result here, and resume from those already there")
    .option("--plot <prefix>", "write <prefix>-share.svg, <prefix>-coverage.svg and <prefix>-bound.svg")
    .option("--config <file.json>", "options by their names in code, such as libraries; flags override them")
    .option("--json", "print the table as JSON");
  withLearnerFlags(withPromiseFlags(command), "cox, weibull, gam, forest")
    .option("--default-library", "use the learners that fit would choose, where none are given")
    .option("--known-censoring", "fit G to every row's censoring time; gaussianProcess needs it");
  withRoleFlags(command.optionsGroup("A real file in place of --setting:"), "outcome")
    .option("--data <file>", "rows to resample")
    .option("--true-time <column>", "each row's true event time");
  withReadFlags(withFeatureFlags(withFollowUpFlags(command)));
  leadWith(command, "What most studies need:", ["setting", "n", "reps", "methods", "out", "plot"])
    .addHelpText(
      "after",
      "\nExample:\n  tcsurv simulate --setting 3 --n 500 --reps 200 --methods tcsurv,paper",
    )
    .action((flags: Flags) => run(flags, terminal));
}

/** The flags that `simulate` takes as they are. Any others say how to read `data`. */
const studyFlags = new Set(
  "setting n reps testRows methods shard alpha beta guarantee rule censoringFloor maxTau dropoutHazard survival censoring libraries defaultLibrary seed knownCensoring interval survived".split(
    " ",
  ),
);

const commandEntries = {
  ...threadsEntry,
  data: v.optional(fields.text),
  out: v.optional(fields.text),
  plot: v.optional(fields.text),
  json: v.optional(fields.flag),
};

async function run({ config, ...typed }: Flags, terminal: Terminal): Promise<void> {
  const { data, threads, out, plot, json, ...flags } = { ...(await readConfig(config)), ...typed };
  parseOptions("simulate", commandEntries, { data, threads, out, plot, json });
  const [given, columns] = [true, false].map((isForStudy) =>
    Object.fromEntries(Object.entries(flags).filter(([name]) => studyFlags.has(name) === isForStudy)),
  ) as [Partial<StudyOptions>, CohortFlags];
  const { setting, libraries } = given;
  const strays = data === undefined ? Object.keys(columns) : [];
  if ((setting === undefined) === (data === undefined) || strays.length > 0) {
    const stray = strays.length > 0 ? ` A study of a setting takes no ${listed(strays.map(quoted))}.` : "";
    throw new TcsurvError("bad-option", `Give either \`setting\`, or \`data\` with its columns.${stray}`);
  }
  const plots =
    plot === undefined
      ? []
      : measures.map((measure) => ({ measure, path: `${plot.replace(/\.svg$/, "")}-${measure}.svg` }));
  checkOutputs([data, config], [out, ...plots.map(({ path }) => path)]);
  const { simulate, gaussianProcess } = await import("@tcsurv/studies");
  const file = data === undefined ? undefined : await readCohort(data, columns);
  terminal.warn(file?.warnings ?? []);

  const censoringFactories = { ...learnerFactories, gaussianProcess };
  const options = {
    ...withLearners(given, censoringFactories),
    setting: file?.cohort ?? setting ?? [],
    libraries: isRecord(libraries)
      ? Object.fromEntries(
          Object.entries(libraries).map(([name, pair]) => [name, withLearners(pair, censoringFactories)]),
        )
      : libraries,
    ...(out !== undefined && (await openTrialLog(out))),
    onProgress: terminal.onProgress,
  };
  const { result: study, warnings } = await withWorkers(threads, Infinity, (executor) =>
    simulate({ ...options, executor }),
  );
  terminal.warn([...warnings, ...study.warnings]);
  const { trials: _, ...summary } = study;
  await (json ? terminal.printJson(summary) : terminal.print(studyText(study)));
  for (const { measure, path } of plots) await writeOutput(path, [await studyPlot(study, measure)]);
}

/** The learners of a pair of S and G, from their text. What is no such pair is left for `simulate` to refuse. */
function withLearners<Pair>(pair: Pair, censoringFactories: typeof learnerFactories): Pair {
  if (!isRecord(pair)) return pair;
  return {
    ...pair,
    survival: learnersFrom(pair.survival),
    censoring: learnersFrom(pair.censoring, censoringFactories),
  };
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
