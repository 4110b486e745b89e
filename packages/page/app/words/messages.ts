// Messages name options as code does, and commands as a terminal does. Here they name the page's own controls.
import { renameOptions, type Warning } from "@tcsurv/core";
import { sentencesOf } from "@tcsurv/report/internal";
import type { Controls } from "../options/controls.ts";
import { type Job, jobNames } from "../options/jobs.ts";

const labelOf = (option: string, controls: Controls): string | undefined =>
  Object.hasOwn(controls, option) ? `“${controls[option].label}”` : undefined;

/** For an option that has no control, such as `censoringFloor`. */
const inPlainWords = (option: string): string =>
  option.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

export function optionsIn(message: string): string[] {
  const options = new Set<string>();
  renameOptions(message, (option) => void options.add(option));
  return [...options];
}

const command = new RegExp(`(?<=[a-z.,;] )tcsurv (${Object.keys(jobNames).join("|")})\\b`, "g");
const withJobs = (text: string): string => text.replace(command, (_, job: Job) => `“${jobNames[job]}”`);

const terminalAdvice: readonly (readonly [RegExp, string])[] = [
  [/Convert it with: .*/s, "Save it as CSV or .xlsx, in the program that made it."],
  [/,? or allow more memory \(NODE_OPTIONS[^)]*\)/, ""],
  [/Give the parsed JSON of a model .*/s, "Choose a file that was saved as a model."],
  [/Load it in code, .*/s, "Only the program that made it can open it."],
  [/Upgrade tcsurv\./, "Open it in a newer copy of this page."],
];

/** Advice that only names options that the page lacks here is left out. */
export function inPageWords(message: string, controls: Controls): string {
  const isOfUse = (sentence: string): boolean => {
    const options = optionsIn(sentence);
    return options.length === 0 || options.some((option) => labelOf(option, controls));
  };
  const reworded = terminalAdvice.reduce((text, [advice, own]) => text.replace(advice, own), message);
  const kept = sentencesOf(reworded).filter((sentence, i) => i === 0 || isOfUse(sentence));
  return withJobs(
    renameOptions(kept.join(""), (option) => labelOf(option, controls) ?? inPlainWords(option)),
  ).trim();
}

/** What a message found, without its advice, which a question gives as buttons. */
export function findingOf(message: string, controls: Controls): string {
  const findings = sentencesOf(message).filter((sentence, i) => i === 0 || optionsIn(sentence).length === 0);
  return inPageWords(findings.join(""), controls);
}

/** A result's report, in the same words. */
export async function reportInPageWords<Result extends { readonly warnings: readonly Warning[] }>(
  result: Result,
  controls: Controls,
  reportOf: (result: Result) => Promise<string>,
): Promise<string> {
  const warnings = result.warnings.map((warning) => ({
    ...warning,
    message: inPageWords(warning.message, controls),
  }));
  return withLabels(await reportOf({ ...result, warnings }), controls);
}

/** The user's text is escaped in a report, so it cannot pass for a flag. */
export function withLabels(report: string, controls: Controls): string {
  return withJobs(report).replace(
    /<code data-option="(\w+)">[^<]*<\/code>/g,
    (_, option: string) => labelOf(option, controls) ?? inPlainWords(option),
  );
}
