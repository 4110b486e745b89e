import { counted } from "@tcsurv/core/support";
import { type ColumnTable, csvLine, writtenCell } from "@tcsurv/dataset/internal";
import { type Explanation, explanationReport } from "@tcsurv/report";
import { notForComparing } from "@tcsurv/report/internal";
import type { ReadOptions } from "@tcsurv/table";
import { readWhole } from "@tcsurv/table/node-internal";
import type { Command } from "commander";
import { readModel } from "../node/model-file.ts";
import { headerWith } from "../output/added-columns.ts";
import { asChance, asLowerBound, asTime } from "../output/digits.ts";
import type { SurvivedOptions } from "../state/cases.ts";
import { dataArgument, roleFlag, survivedFlag, toNumber, withReadFlags } from "./flags.ts";
import { leadWith } from "./help.ts";
import { checkOutputs, sourceOf, writeOutput } from "./outputs.ts";
import type { Terminal } from "./terminal.ts";

interface Flags extends ReadOptions {
  readonly at?: number;
  readonly out?: string;
  readonly report?: string;
  readonly json?: boolean;
  readonly survived?: string;
  readonly dateOrder?: SurvivedOptions["dateOrder"];
  readonly missing?: string[];
  readonly seed?: number;
}

const drawnRows = 10;

export function addExplain(program: Command, terminal: Terminal): void {
  const command = program
    .command("explain")
    .description("say how much each column adds to each row's bound or risk (Shapley values), as CSV")
    .argument("<model>", "a model saved by tcsurv fit")
    .argument("<data>", dataArgument)
    .option("--at <time>", "explain the risk of the event by this time, in place of the bound", toNumber)
    .option("--out <file.csv>", "write here, and not to standard output")
    .option("--report <file.html>", `also draw the first ${drawnRows} rows`)
    .option("--json", "print the explanations as JSON")
    .option(...survivedFlag)
    .addOption(roleFlag("dateOrder"))
    .addOption(roleFlag("missing"))
    .option("--seed <number>", "for the sampling with over ten columns (default: 1)", toNumber);
  withReadFlags(command);
  leadWith(command, "What most explanations need:", ["at", "out", "report"])
    .addHelpText("after", "\nExample:\n  tcsurv explain model.json new-patients.csv --report why.html")
    .action(
      async (
        modelPath: string,
        path: string,
        { at, out, report, json, survived, dateOrder, missing, seed, ...reading }: Flags,
      ) => {
        checkOutputs([modelPath, path], [out, report]);
        const model = await readModel(modelPath);
        const file = await readWhole(path, reading, true);
        const table = file.withMissing(missing);
        // This also finds any bad row before the long work.
        const flagged = model
          .predict(table, { survived, dateOrder })
          .filter(({ notes }) => notes.length > 0).length;
        terminal.warn([...model.summary.doubts, ...table.warnings]);
        if (flagged > 0)
          terminal.warn([
            { code: "rows-flagged", message: `tcsurv predict has notes on ${counted(flagged, "row")}.` },
          ]);

        const explanations = model.explain(table, { survived, dateOrder, seed, at });
        const noted = explanations.filter(({ notes }) => notes);
        if (noted.length > 0) {
          const message = `There are notes on the explanations of ${counted(noted.length, "row")}. For one, ${noted[0].notes?.[0]}.`;
          terminal.warn([{ code: "rows-flagged", message }]);
        }
        const column = explanations.find(({ ownCalibration }) => ownCalibration)?.ownCalibration?.column;
        if (column)
          terminal.remark(
            `note: ${notForComparing(column)} The report draws that part of its contribution apart.`,
          );
        if (out) await writeOutput(out, [explanationCsv(file, explanations, at)]);
        if (json) await terminal.printJson(explanations);
        else if (!out) await terminal.print(explanationCsv(file, explanations, at));
        if (report)
          await writeOutput(report, [
            await explanationReport(
              model.summary,
              explanations.slice(0, drawnRows),
              [...table.slice(0, drawnRows)],
              sourceOf(path),
            ),
          ]);
      },
    );
}

function explanationCsv(table: ColumnTable, explanations: readonly Explanation[], at?: number): string {
  const columns = Object.keys(explanations[0]?.contributions ?? {});
  const hasNotes = explanations.some(({ notes }) => notes);
  const { header } = headerWith(table.names, [
    "baseline",
    ...columns.map((name) => `contribution_${name}`),
    at === undefined ? "lower_bound" : `risk_${at}`,
    ...(hasNotes ? ["notes"] : []),
  ]);
  const lines = explanations.map(({ baseline, contributions, lowerBound, risk, notes = [] }, row) => [
    ...table.columns.map((column) => writtenCell(column, row)),
    ...[baseline, ...columns.map((name) => contributions[name])].map(risk === undefined ? asTime : asChance),
    risk === undefined ? asLowerBound(lowerBound) : asChance(risk),
    ...(hasNotes ? [notes.join("; ")] : []),
  ]);
  return [header, ...lines].map(csvLine).join("");
}
