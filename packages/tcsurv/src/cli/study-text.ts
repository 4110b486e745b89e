import { quoted, rounded } from "@tcsurv/core/support";
import { fixed } from "@tcsurv/report/internal";
import type { Study, StudyCell, StudyDifference } from "@tcsurv/studies";
import { textTable } from "../output/text.ts";

const shown = (value: number | null): string => fixed(value, 3);

/** The columns that say which cell a line is about. */
function namesOf({
  setting,
  cases,
  library,
  method,
}: Pick<StudyDifference, "setting" | "cases" | "library" | "method">): string[] {
  return [cases ? `${setting}: ${cases}` : setting, ...(library ? [library] : []), method];
}

export function studyText({ alpha, cells, differences = [] }: Study): string {
  const isInterval = cells.some(({ withoutUpper }) => withoutUpper !== undefined);
  const first: StudyCell | undefined = cells[0];
  const names = first?.library ? ["setting", "library", "method"] : ["setting", "method"];
  const share = `share ≥ ${rounded(1 - alpha)}`;
  const size = isInterval ? "mean width" : "mean bound";
  const header = [
    ...names,
    "n",
    "data sets",
    "true coverage",
    "test coverage",
    share,
    "Wilson interval",
    size,
    "÷ true quantile",
    ...(isInterval ? ["no upper bound"] : []),
  ];
  const rows = cells.map((cell) => [
    ...namesOf(cell),
    String(cell.n),
    String(cell.reps),
    ...[cell.trueCoverage, cell.testCoverage, cell.share].map(shown),
    cell.shareInterval.map(shown).join("–"),
    rounded(cell.meanBound),
    shown(cell.boundRatio),
    ...(isInterval ? [shown(cell.withoutUpper ?? null)] : []),
  ]);
  const paragraphs = [textTable([header, ...rows], names.length)];

  for (const part of ["library", "method"] as const) {
    const reference = first?.[part];
    const pairs = differences.filter(
      (pair) => pair.reference[part] === reference && pair[part] !== reference,
    );
    if (reference === undefined || pairs.length === 0) continue;
    const title = `Each ${part} less ${quoted(reference)}, ± the standard error of the paired differences:`;
    const lines = pairs.map((pair) => [
      ...namesOf(pair),
      String(pair.n),
      withError(pair.trueCoverage, shown),
      withError(pair.share, shown),
      withError(pair.meanBound, rounded),
    ]);
    const table = textTable([[...names, "n", "true coverage", share, size], ...lines], names.length);
    paragraphs.push(`${title}\n${table}`);
  }
  return `${paragraphs.join("\n\n")}\n`;
}

function withError(
  { difference, standardError }: StudyDifference["share"],
  format: (value: number) => string,
): string {
  const signed = `${difference > 0 ? "+" : ""}${format(difference)}`;
  return standardError === null ? signed : `${signed} ± ${Number(standardError.toPrecision(2))}`;
}
