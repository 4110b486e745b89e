import type { Command } from "commander";
import { readModel } from "../node/model-file.ts";
import { withoutRows } from "../output/without-rows.ts";
import { checkOutputs, writeOutput } from "./outputs.ts";
import type { Terminal } from "./terminal.ts";

interface Flags {
  readonly model?: string;
  readonly out?: string;
}

export function addPage(program: Command, terminal: Terminal): void {
  program
    .command("page")
    .description("write one HTML file that does all this in a browser, with no terminal and no network")
    .option("--model <model.json>", "write a calculator for this model alone")
    .option("--out <file.html>", "where to write it (default: tcsurv.html, or calculator.html)")
    .addHelpText("after", "\nExample:\n  tcsurv page --model model.json --out calculator.html")
    .action(({ model, out }: Flags) =>
      model === undefined
        ? writePage(out ?? "tcsurv.html", terminal)
        : writeCalculator(model, out ?? "calculator.html", terminal),
    );
}

async function writePage(out: string, terminal: Terminal): Promise<void> {
  checkOutputs([], [out]);
  await writeOutput(out, [(await import("@tcsurv/page")).pageHtml]);
  await terminal.print(
    `Wrote ${out}. Open it in a browser, or send it to someone: it holds none of your data.\n`,
  );
}

async function writeCalculator(path: string, out: string, terminal: Terminal): Promise<void> {
  checkOutputs([path], [out]);
  const model = await readModel(path);
  const { calculatorHtml } = await import("@tcsurv/page/internal");
  await writeOutput(out, [calculatorHtml(withoutRows(model))]);
  terminal.warn(model.summary.doubts);
  await terminal.print(
    `Wrote ${out}. Open it in a browser, or send it to someone: it holds the model, and none of its rows.\n`,
  );
}
