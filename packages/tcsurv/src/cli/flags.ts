import { flagFor } from "@tcsurv/core/support";
import { type Role, type RoleName, roleList, roles } from "@tcsurv/dataset/internal";
import type { ReadOptions } from "@tcsurv/table";
import { type Command, InvalidArgumentError, Option } from "commander";

// Flags that several commands share. Values are checked by the library, which also holds the defaults.

export function toNumber(text: string): number {
  if (!/^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(text))
    throw new InvalidArgumentError("It must be a number.");
  return Number(text);
}

/** A list flag can be repeated. */
export function toList(text: string, before: readonly string[] = []): string[] {
  return [
    ...before,
    ...text
      .split(",")
      .map((item) => item.trim())
      .filter(Boolean),
  ];
}

export function toNumbers(text: string, before: readonly number[] = []): number[] {
  return [...before, ...toList(text).map(toNumber)];
}

/** COLUMN=VALUE, or with another comparison. It can be repeated, for more columns or for more values of one. */
function toConditions(text: string, before: Record<string, string[]> = {}): Record<string, string[]> {
  const [, column, comparison, value] =
    /^([^=]+?)(==?|[!<>]=)(.*)$/s.exec(text) ?? /^(.+?)([<>])(.+)$/s.exec(text) ?? [];
  if (!column) throw new InvalidArgumentError("Write it as COLUMN=VALUE, or with !=, <, <=, > or >=.");
  const name = comparison[0] === "=" ? column : column + comparison;
  return { ...before, [name]: [...(Object.hasOwn(before, name) ? before[name] : []), value] };
}

/** Learners, which may have commas inside their brackets. It can be repeated. */
function toLearnerText(text: string, before: readonly string[] = []): string[] {
  return [...before, text];
}

export const strictFlag = ["--strict", "make a doubt about the promise an error"] as const;
export const verboseFlag = ["--verbose", "also print the learners' weights and the scores"] as const;
export const checkFlag = ["--check", "exit with 3 if the promise clearly failed"] as const;

export function roleFlag(name: RoleName): Option {
  const { takes, value = "column", help } = roles[name];
  const option = new Option(takes === "switch" ? flagFor(name) : `${flagFor(name)} <${value}>`, help);
  if (takes === "number") return option.argParser(toNumber);
  if (takes === "list") return option.argParser(toList);
  return takes === "conditions" ? option.argParser(toConditions) : option;
}

/** They join the group that is open. */
export function withRoleFlags(command: Command, section: Role["section"]): Command {
  for (const [name, role] of roleList) if (role.section === section) command.addOption(roleFlag(name));
  return command;
}

export const formatFlag = [
  "--format <format>",
  "csv, jsonl or parquet (default: by the extension of --out, or csv)",
] as const;

export const dataArgument =
  "CSV or other text, .xlsx, Parquet, .xpt, JSON or JSON Lines, gzipped or not; a folder of Parquet; - for standard input";

export function withReadFlags(command: Command): Command {
  return command
    .optionsGroup("Reading the file (found from its content unless given):")
    .option("--sheet <name>", "the sheet of a workbook")
    .option("--delimiter <character>", 'what separates cells: a character, "tab" or "spaces"', (text) =>
      ["tab", "\\t"].includes(text) ? "\t" : text,
    )
    .option("--decimal <mark>", 'the decimal mark: "." or ","')
    .option("--encoding <name>", "the text encoding, such as windows-1250")
    .option("--skip <count>", "lines above the header", toNumber);
}

export function splitReadOptions<Flags extends ReadOptions>({
  sheet,
  delimiter,
  decimal,
  encoding,
  skip,
  ...rest
}: Flags): [ReadOptions, Omit<Flags, keyof ReadOptions>] {
  return [{ sheet, delimiter, decimal, encoding, skip }, rest];
}

export function withFollowUpFlags(command: Command): Command {
  return withRoleFlags(command.optionsGroup("Dates, open ends and which rows:"), "followUp");
}

export function withStudyFlags(command: Command): Command {
  return withRoleFlags(withFollowUpFlags(command).optionsGroup("The shape of the study:"), "shape");
}

export function withFeatureFlags(command: Command): Command {
  return command
    .optionsGroup("The features (covariates):")
    .option("--features <columns>", "use only these (default: all other columns)", toList)
    .option("--exclude <columns>", "leave these out, as any that are known only later", toList)
    .option("--categorical <columns>", "read these as categories, even if numbers", toList);
}

export const survivedFlag = [
  "--survived <column>",
  "conditional survival, for cases that have been event-free this long: a column, a number or a date",
] as const;

export function withPromiseFlags(command: Command): Command {
  return command
    .optionsGroup("The promise (the coverage guarantee):")
    .option(
      "--alpha <share>",
      "miscoverage: the share of cases that may fall short of their bound (default: 0.1)",
      toNumber,
    )
    .option("--beta <chance>", "the chance that the promise fails (default: 0.05)", toNumber)
    .option(
      "--interval",
      "a prediction interval: give an upper bound too, so that the two together cover 1 − alpha",
    )
    .option("--max-tau <risk>", "no bound past this risk on its own curve (default: twice alpha)", toNumber)
    .option(
      "--dropout-hazard <ratio>",
      "informative censoring: make the promise even if dropouts have this many times the hazard",
      toNumber,
    )
    .option("--guarantee <kind>", "conditional on the training set (PAC), or marginal (default: conditional)")
    .option("--rule <rule>", "the confidence limit: beta or wald (default: beta)")
    .option(
      "--censoring-floor <chance>",
      "positivity: no bound beyond the time when this share is still observed (default: 0.05, or more with under 400 rows)",
      toNumber,
    );
}

export function withLearnerFlags(command: Command, library: string): Command {
  command
    .optionsGroup("The learners (the super learner's library):")
    .option(
      "--survival <learners>",
      `for the survival curve, such as "cox,forest(trees=500)" (default: ${library})`,
      toLearnerText,
    )
    .option("--censoring <learners>", "for the censoring curve, written likewise", toLearnerText);
  return withRoleFlags(command, "learners")
    .option("--seed <number>", "the source of all randomness (default: 1)", toNumber)
    .option("--threads <count>", "worker threads; no result depends on it", toNumber);
}
