import { TcsurvError, type Warning } from "@tcsurv/core";
import { refuseDoubts } from "@tcsurv/core/support";
import type { OutcomeOptions } from "@tcsurv/dataset";
import { type ColumnTable, Lives, rowsMeeting } from "@tcsurv/dataset/internal";
import type { ReadOptions } from "@tcsurv/table";
import type { Command } from "commander";
import { encoded } from "../node/encoded.ts";
import { readModel } from "../node/model-file.ts";
import { predictParts } from "../node/predict-parts.ts";
import { streamAfterLook } from "../node/two-passes.ts";
import { formatFor } from "../output/formats.ts";
import { noteLives, type Part, PredictionWriter } from "../output/prediction-csv.ts";
import {
  dataArgument,
  formatFlag,
  roleFlag,
  strictFlag,
  survivedFlag,
  toNumbers,
  withReadFlags,
} from "./flags.ts";
import { leadWith } from "./help.ts";
import { checkOutputs, writeOutput } from "./outputs.ts";
import type { Terminal } from "./terminal.ts";

interface Flags extends ReadOptions, Pick<OutcomeOptions, "where" | "dateOrder"> {
  readonly format?: string;
  readonly times?: number[];
  readonly survived?: string;
  readonly out?: string;
  readonly missing?: string[];
  readonly strict?: boolean;
}

/** What is printed cannot be taken back, so this many parts wait while the file looks unreadable. */
const mostHeldParts = 8;

export function addPredict(program: Command, terminal: Terminal): void {
  const command = program
    .command("predict")
    .description("give each row a lower prediction bound on its time to the event")
    .argument("<model>", "a model saved by tcsurv fit")
    .argument("<data>", dataArgument)
    .option(...survivedFlag)
    .option("--times <times>", "also give the survival probability at these times", toNumbers)
    .option("--out <file>", "write here, and not to standard output")
    .option(...formatFlag)
    .addOption(roleFlag("where"))
    .addOption(roleFlag("dateOrder"))
    .addOption(roleFlag("missing"))
    .option(...strictFlag);
  withReadFlags(command);
  leadWith(command, "What most predictions need:", ["times", "survived", "out"])
    .addHelpText("after", "\nExample:\n  tcsurv predict model.json new-patients.csv --times 365,730")
    .action(
      async (
        modelPath: string,
        path: string,
        { times = [], survived, dateOrder, where, out, format: given, missing, strict, ...reading }: Flags,
      ) => {
        if (!times.every((time) => time >= 0 && time < Infinity))
          throw new TcsurvError("bad-option", "`times` must be finite, and 0 or more.");
        const format = formatFor(out, given);
        checkOutputs([modelPath, path], [out]);
        const model = await readModel(modelPath);
        if (strict) refuseDoubts(model.warnings);
        const writer = new PredictionWriter(model, times, { survived, dateOrder }, format);
        let chosen = 0;
        const lives = new Lives();
        const options = { survived, dateOrder, where, missing };
        const look = (part: ColumnTable): boolean => noteLives(lives, model, part, options);
        async function* parts(): AsyncGenerator<Part> {
          const held: Part[] = [];
          for await (const table of streamAfterLook(path, reading, look)) {
            terminal.warn(table.warnings);
            const remarks: Warning[] = [];
            const rows = rowsMeeting(table, options, remarks, true);
            terminal.warn(remarks.filter(({ code }) => code !== "where-value"));
            chosen += rows.length;
            held.push(writer.partFor(rows, missing, lives));
            yield* held.splice(0, writer.error ? held.length - mostHeldParts : held.length);
          }
          if (writer.error) throw writer.error;
          if (where && chosen === 0)
            throw new TcsurvError("bad-option", "No row is as `where` asks. Check its values, or loosen it.");
        }
        const output = encoded(predictParts(model, parts()), format);
        if (out) await writeOutput(out, output);
        else for await (const text of output) if (!(await terminal.print(text as string))) break;
        terminal.warn(writer.warnings);
      },
    );
}
