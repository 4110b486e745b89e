import { type Progress, type Remedy, renameOptions, type Warning } from "@tcsurv/core";
import { dismissalsOf, flagFor, isDoubt } from "@tcsurv/core/support";
import { conditionOf } from "@tcsurv/dataset/internal";
import { fileError } from "@tcsurv/table/node-internal";
import type { Command } from "commander";
import { printable } from "../output/text.ts";
import { progressLines } from "./progress.ts";

/** Results go to standard output, and everything else to standard error. */
export class Terminal {
  /** For a command that did its work. */
  exitCode = 0;
  private readonly program: Command;
  private readonly lineOf = progressLines();
  private bar = "";

  constructor(program: Command) {
    this.program = program;
    // A failed write is reported through its callback.
    process.stdout.on("error", () => {});
    // Remarks that nobody is reading are no reason to stop.
    process.stderr.on("error", () => {});
  }

  /** False once the reader has gone, as `head` does. */
  print(text: string): Promise<boolean> {
    this.showBar("");
    return new Promise((resolve, reject) => {
      process.stdout.write(printable(text), (error) => {
        if (error && (error as NodeJS.ErrnoException).code !== "EPIPE")
          reject(fileError("write", "standard output", error));
        else resolve(!error);
      });
    });
  }

  printJson(value: unknown): Promise<boolean> {
    return this.print(`${JSON.stringify(value, null, 2)}\n`);
  }

  /** Messages name options as code does, such as `eventValue`; here they become flags. */
  withFlags(text: string): string {
    const options = new Set(
      this.program.commands.flatMap(({ options }) => options.map((option) => option.attributeName())),
    );
    return renameOptions(text, (option) => (options.has(option) ? flagFor(option) : undefined));
  }

  remark(text: string): void {
    this.remarkAsItIs(this.withFlags(text));
  }

  private remarkAsItIs(text: string): void {
    this.showBar("");
    process.stderr.write(`${printable(text)}\n`);
  }

  warn(warnings: readonly Warning[]): void {
    for (const warning of warnings)
      this.remark(`warning: ${isDoubt(warning) ? "The promise is in doubt. " : ""}${warning.message}`);
  }

  /** Remedies as flags to paste. */
  suggest(remedies: readonly Remedy[] = []): void {
    const ready = remedies.flatMap((remedy) => flagsOf(remedy) ?? []).slice(0, 6);
    if (ready.length > 0) this.remarkAsItIs(`If it fits, add: ${ready.join("  or  ")}`);
  }

  /** Both ways to settle each doubt. */
  settle(doubts: readonly Warning[]): void {
    for (const { remedies } of doubts) this.suggest(remedies);
    const flags = doubts.length > 0 && flagsOf({ dismiss: doubts.flatMap(dismissalsOf) });
    if (flags) this.remarkAsItIs(`If you know better, add: ${flags}`);
  }

  /** A result as JSON, or as text that ends with its doubts. Those are not shown twice on one screen. */
  conclude(result: { readonly warnings: readonly Warning[] }, text: string | false): Promise<boolean> {
    const isOneScreen = text !== false && process.stdout.isTTY && process.stderr.isTTY;
    this.warn(result.warnings.filter((warning) => !(isOneScreen && isDoubt(warning))));
    if (text === false) return this.printJson(result);
    const { columns } = process.stdout;
    // Tables are indented, and hold the user's own text with no quotes around it.
    const flagged = text.replace(/^\S.*/gm, (paragraph) => this.withFlags(paragraph));
    return this.print(columns ? wrapped(flagged, columns) : flagged);
  }

  readonly onProgress = (progress: Progress): void => this.showBar(this.lineOf(progress));

  private showBar(bar: string): void {
    if (bar !== this.bar && process.stderr.isTTY) process.stderr.write(`\r\x1b[K${bar}`);
    this.bar = bar;
  }
}

export const shellWord = (text: string): string =>
  /^[\w.,=:/+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

/** A terminal would break a long line within a word. Tables and commands are indented, and stay whole. */
function wrapped(text: string, columns: number): string {
  const line = new RegExp(`(?=.{${columns + 1}})(.{1,${columns}}) `, "g");
  return text.replace(/^\S.*/gm, (paragraph) => paragraph.replace(line, "$1\n"));
}

/** Undefined unless every value is known, and can be given as a flag. */
function flagsOf(remedy: Remedy): string | undefined {
  const flags = Object.entries(remedy).map(([option, value]) => {
    if (value === true) return flagFor(option);
    if (value === null || value === undefined) return undefined;
    const items =
      option === "where"
        ? Object.entries(value).map((pair) => pair.join(conditionOf(pair[0]).comparison === "=" ? "=" : ""))
        : [value].flat().map(String);
    if ((Array.isArray(value) || option === "eventValue") && items.some((item) => item.includes(",")))
      return undefined;
    const text = items.join(",");
    return `${flagFor(option)} ${shellWord(text)}`;
  });
  return flags.includes(undefined) ? undefined : flags.join(" ");
}
