import type { Command } from "commander";
import { checkOutputs, writeOutput } from "./outputs.ts";
import type { Terminal } from "./terminal.ts";

export function addPage(program: Command, terminal: Terminal): void {
  program
    .command("page")
    .description("write one HTML file that does all this in a browser, with no terminal and no network")
    .option("--out <file.html>", "where to write it", "tcsurv.html")
    .action(async ({ out }: { readonly out: string }) => {
      checkOutputs([], [out]);
      await writeOutput(out, [(await import("@tcsurv/page")).pageHtml]);
      await terminal.print(
        `Wrote ${out}. Open it in a browser, or send it to someone: it holds none of your data.\n`,
      );
    });
}
