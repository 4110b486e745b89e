import { TcsurvError } from "@tcsurv/core";
import { messageOf } from "@tcsurv/core/support";
import type { Table } from "@tcsurv/dataset";
import type { ReadOptions } from "@tcsurv/table";
import { readTable } from "@tcsurv/table/node";
import type { Command } from "commander";
import type { FitOptions } from "../fit/options.ts";
import { readText } from "../node/model-file.ts";
import {
  splitReadOptions,
  strictFlag,
  toNumber,
  withFeatureFlags,
  withLearnerFlags,
  withPromiseFlags,
  withReadFlags,
  withRoleFlags,
  withStudyFlags,
} from "./flags.ts";
import { learnersFrom } from "./learner-text.ts";
import type { Terminal } from "./terminal.ts";

/** All that a fit takes but its outcome and its outputs. */
export function withFitFlags(command: Command): Command {
  withStudyFlags(withFeatureFlags(command));
  withRoleFlags(withPromiseFlags(command), "promise")
    .option("--trend [column]", "let the hazard follow a steady trend in the start date, or in this column")
    .option(...strictFlag);
  withLearnerFlags(command, "regressions, forests and boosting, to suit the data")
    .option(
      "--curves <prefix>",
      "take the survival curves from columns such as survival_365, written by any model",
    )
    .option(
      "--calibration-share <share>",
      "split conformal: set this share of the rows aside to calibrate (default: cross-fit on all)",
      toNumber,
    )
    .option(
      "--loss <loss>",
      "what the weights minimise: likelihood, or the paper's westling (default: likelihood)",
    )
    .option("--folds <count>", "cross-validation folds (default: 10, or 5 above 600 training rows)", toNumber)
    .option(
      "--scored-rows <count>",
      "the most rows that the weights are chosen on (default: 20000)",
      toNumber,
    );
  return withReadFlags(command)
    .optionsGroup("For scripts:")
    .option("--json", "print the summary as JSON")
    .option("--config <file.json>", "options by their names in code; flags override them")
    .helpOption("-h, --help", "show this help");
}

/** The rows, and the options that the flags and any `config` make. */
export async function readForFit<Options extends FitOptions>(
  path: string,
  config: string | undefined,
  flags: Options & ReadOptions,
  terminal: Terminal,
): Promise<[Table, Options]> {
  const [reading, options] = splitReadOptions({ ...(await readConfig(config)), ...flags });
  const learners = { survival: learnersFrom(options.survival), censoring: learnersFrom(options.censoring) };
  return [
    await readTable(path, reading),
    { ...(options as unknown as Options), ...learners, onProgress: terminal.onProgress },
  ];
}

export async function readConfig(path: string | undefined): Promise<object> {
  if (path === undefined) return {};
  const text = await readText(path);
  try {
    const config: unknown = JSON.parse(text.replace(/^\ufeff/, ""));
    if (typeof config !== "object" || config === null || Array.isArray(config))
      throw new Error("it is not an object");
    return config;
  } catch (cause) {
    throw new TcsurvError(
      "bad-option",
      `\`config\` must be a JSON object of options (${messageOf(cause)}).`,
      { cause },
    );
  }
}
