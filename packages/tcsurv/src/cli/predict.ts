import { TcsurvError } from "@tcsurv/core";
import { refuseDoubts } from "@tcsurv/core/support";
import type { ReadOptions } from "@tcsurv/table";
import { streamFile } from "@tcsurv/table/node-internal";
import type { Command } from "commander";
import { readModel } from "../node/model-file.ts";
import { predictParts } from "../node/predict-parts.ts";
import { type Part, PredictionWriter } from "../output/prediction-csv.ts";
import { dataArgument, missingFlag, strictFlag, survivedFlag, toNumbers, withReadFlags } from "./flags.ts";
import { checkOutputs, writeOutput } from "./outputs.ts";
import type { Terminal } from "./terminal.ts";

interface Flags extends ReadOptions {
  readonly times?: number[];
  readonly survived?: string;
  readonly out?: string;
  readonly missing?: string[];
  readonly strict?: boolean;
}

export function addPredict(program: Command, terminal: Terminal): void {
  const command = program
    .command("predict")
    .description("give each row its lower bound, as CSV")
    .argument("<model>", "a model saved by tcsurv fit")
    .argument("<data>", dataArgument)
    .option(...survivedFlag)
    .option("--times <times>", "also give the chance of lasting beyond these times", toNumbers)
    .option("--out <file.csv>", "write here, and not to standard output")
    .option(...missingFlag)
    .option(...strictFlag);
  withReadFlags(command)
    .addHelpText("after", "\nExample:\n  tcsurv predict model.json new-patients.csv --times 365,730")
    .action(
      async (
        modelPath: string,
        path: string,
        { times = [], survived, out, missing, strict, ...reading }: Flags,
      ) => {
        if (!times.every((time) => time >= 0 && time < Infinity))
          throw new TcsurvError("bad-option", "`times` must be finite, and 0 or more.");
        checkOutputs([modelPath, path], [out]);
        const model = await readModel(modelPath);
        if (strict) refuseDoubts(model.warnings);
        const writer = new PredictionWriter(model, times, survived);
        async function* parts(): AsyncGenerator<Part> {
          for await (const table of streamFile(path, reading)) {
            terminal.warn(table.warnings);
            yield writer.partFor(table, missing);
          }
        }
        const csv = predictParts(model, parts());
        if (out) await writeOutput(out, csv);
        else for await (const text of csv) if (!(await terminal.print(text))) break;
        terminal.warn(writer.warnings);
      },
    );
}
