import type { ReadOptions } from "@tcsurv/table";
import { type Command, InvalidArgumentError } from "commander";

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
export const missingFlag: readonly [string, string, typeof toList] = [
  "--missing <values>",
  "more spellings of missing, such as 9999",
  toList,
];

export const whereFlag: readonly [string, string, typeof toConditions] = [
  "--where <column=value>",
  "use only these rows; also !=, <, <=, > and >=",
  toConditions,
];

export const formatFlag = [
  "--format <format>",
  "csv, jsonl or parquet (default: by the extension of --out, or csv)",
] as const;

export const dateOrderFlag = ["--date-order <order>", "dmy or mdy, if no date settles it"] as const;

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

/** The few flags that nearly everyone needs. They join the group that is open. */
export function withOutcomeFlags(command: Command): Command {
  return command
    .option("--time <column>", "the time to the event or to censoring")
    .option("--event <column>", "whether the event happened")
    .option("--event-value <values>", "what marks the event, if not 1, true, yes, dead or event", toList)
    .option("--unit <name>", "what to call the unit of time, such as days or cycles");
}

export function withFollowUpFlags(command: Command): Command {
  return command
    .optionsGroup("Dates, open ends and which rows:")
    .option("--start <column>", "with --end, dates in place of --time")
    .option("--end <column>", "the date of the event or of censoring")
    .option(...dateOrderFlag)
    .option("--last-seen <column>", "when a censored row with no end of its own was last seen")
    .option("--study-end <date>", "when follow-up stopped, for a censored row with no end of its own")
    .option("--as-of <date>", "read the file as it stood on this date")
    .option(...whereFlag)
    .option(...missingFlag)
    .option("--dismiss <doubts>", "doubts that you know to be unfounded: CODE or CODE:COLUMN", toList);
}

export function withStudyFlags(command: Command): Command {
  return command
    .optionsGroup("The shape of the study:")
    .option("--count <column>", "how many separate cases each row stands for")
    .option("--censored-count <column>", "for a life table, whose --event is the number of events")
    .option("--all-ended", "every case had the event, so there is no --event")
    .option("--weights <column>", "case weights")
    .option("--cluster <column>", "rows that belong together, such as one patient's")
    .option(
      "--entry <column>",
      "when each case came under observation, if not at its start; or one date for all",
    )
    .option("--last-well <column>", "for events found only at checks: the last check that found nothing")
    .option("--checked-every <time>", "in its place: the longest time between checks", toNumber)
    .option("--subject <column>", "rows that make one history, as intervals or snapshots")
    .option("--visit <column>", "with --subject: when each row was taken; time and event are the subject's")
    .option(
      "--competing <values>",
      "event codes that rule the event out, such as death before relapse; or a column of yes and no",
      toList,
    );
}

export function withFeatureFlags(command: Command): Command {
  return command
    .optionsGroup("The features:")
    .option("--features <columns>", "use only these (default: all other columns)", toList)
    .option("--exclude <columns>", "leave these out, as any that are known only later", toList)
    .option("--categorical <columns>", "read these as categories, even if numbers", toList);
}

export const groupsFlag = ["--groups <column>", "make the promise for each value of this column"] as const;
export const survivedFlag = [
  "--survived <column>",
  "for cases that have already lasted this long: a column, a number or a date",
] as const;

export function withPromiseFlags(command: Command): Command {
  return command
    .optionsGroup("The promise:")
    .option("--alpha <share>", "cases that may fall short of their bound (default: 0.1)", toNumber)
    .option("--beta <chance>", "the chance that the promise fails (default: 0.05)", toNumber)
    .option("--interval", "give an upper bound too, so that the two together cover 1 − alpha")
    .option("--max-tau <risk>", "no bound past this risk on its own curve (default: twice alpha)", toNumber)
    .option("--guarantee <kind>", "conditional or marginal (default: conditional)")
    .option("--rule <rule>", "the confidence limit: beta or wald (default: beta)")
    .option(
      "--censoring-floor <chance>",
      "no bound beyond the time when this share is still observed (default: 0.05, or more with under 400 rows)",
      toNumber,
    );
}

export function withLearnerFlags(command: Command, library: string): Command {
  return command
    .optionsGroup("The learners:")
    .option(
      "--survival <learners>",
      `for the survival curve, such as "cox,forest(trees=500)" (default: ${library})`,
      toLearnerText,
    )
    .option("--censoring <learners>", "for the censoring curve, written likewise", toLearnerText)
    .option("--censoring-time <column>", "each row's censoring time, if known for all")
    .option("--seed <number>", "the source of all randomness (default: 1)", toNumber)
    .option("--threads <count>", "worker threads; no result depends on it", toNumber);
}
