import { listed, quoted, rounded, shortened } from "@tcsurv/core/support";
import { spelledLevel } from "@tcsurv/dataset/internal";
import { critical } from "@tcsurv/describe/internal";
import type { Coefficient, FitSummary, RiskEquation } from "../results.ts";
import type { Titled } from "./description.ts";
import { fixed, timeUnit } from "./figures.ts";

// What is said of a fit's regressions, in the terminal and in its report.

const mostTerms = 50;

/** Enough digits that a risk worked from them is right to four. */
const exact = (value: number): string => String(Number(value.toPrecision(6)));

type Column = FitSummary["columns"][number];

/** A model does not record whether its file wrote percentages. */
const mayBeShare = (column: Column): boolean =>
  column.kind === "number" && column.min >= 0 && column.max <= 1;
const isDate = (column: Column): boolean => column.kind !== "category" && Boolean(column.dates);

function coefficientRow({ column, level, reference, estimate, standardError }: Coefficient): string[] {
  const against = reference === undefined ? "" : ` against ${shortened(reference)}`;
  // For a column in small units, four digits would print the ratio and its limits as 1.
  const isSlight = Math.abs(estimate) + critical * (standardError ?? 0) < 0.005;
  const ratio = (errors: number): string => {
    const logarithm = estimate + errors * (standardError ?? 0);
    if (Math.abs(logarithm) >= 20) return "–";
    return isSlight ? Math.exp(logarithm).toFixed(6) : rounded(Math.exp(logarithm));
  };
  return [
    level === undefined ? shortened(column) : `${shortened(column)}: ${shortened(level)}${against}`,
    exact(estimate),
    ratio(0),
    standardError === undefined ? "–" : `${ratio(-critical)} to ${ratio(critical)}`,
  ];
}

/** One for each regression. A penalised one leaves many terms at 0, which are not listed. */
export function coefficientTables({ coefficients = [], survival }: FitSummary): Titled[] {
  return survival.learners.flatMap(({ name, weight }) => {
    const own = coefficients.filter(({ learner, estimate }) => learner === name && estimate !== 0);
    if (own.length === 0) return [];
    const ratio = own[0].scale === "logHazardRatio" ? "hazard ratio" : "time ratio";
    const share = weight < 1 ? `, which has a weight of ${fixed(weight, 2)}` : "";
    const some = own.length > mostTerms ? ` (the first ${mostTerms} of ${own.length}; the JSON has all)` : "";
    return {
      title: `Coefficients of ${name}${share}${some}`,
      rows: [["term", "coefficient", ratio, "95% limits"], ...own.slice(0, mostTerms).map(coefficientRow)],
    };
  });
}

export function coefficientSentences({
  coefficients = [],
  columns,
  competing,
  equation,
  survival,
  update,
}: FitSummary): string[] {
  const shown = coefficients.filter(({ estimate }) => estimate !== 0);
  const inherited =
    update && update.kept > 0
      ? [
          "The curves that were kept from the old model have no coefficients here, so a risk has no formula. Describe the old model for its own.",
        ]
      : [];
  if (shown.length === 0) return inherited;
  const isShown = (name: string): boolean => shown.some(({ column }) => column === name);
  const hasScale = (wanted: Coefficient["scale"]): boolean => shown.some(({ scale }) => scale === wanted);
  const sentences = [
    hasScale("logHazardRatio") && "A hazard ratio above 1 brings the event sooner.",
    hasScale("logTimeRatio") && "A time ratio above 1 brings the event later.",
    shown.some(({ level }) => level === undefined) && "A number's ratio is for one more.",
    columns.some((column) => mayBeShare(column) && isShown(column.name)) &&
      "A cell such as 30% counts as 0.3, so there one more is 100 points.",
    columns.some((column) => isDate(column) && isShown(column.name)) &&
      "A date counts in years, such as 2021.5.",
    shown.some(({ standardError }) => standardError === undefined) &&
      "There are no limits for shrunken estimates, or with weights, counts, clusters or histories; describe the data for those.",
    shown.some(({ scale, standardError }) => scale === "logTimeRatio" && standardError === undefined) &&
      "In a flexible AFT model, an effect that bends is not listed, and a ratio holds only near the median if the spread varies.",
  ].filter((sentence) => sentence !== false);
  if (equation) return sentences;
  if (inherited.length > 0 && !competing) return [...sentences, ...inherited];
  if (competing)
    return [
      ...sentences,
      "These are for the event's own hazard. A risk also depends on the competing events, so it has no formula.",
    ];
  if (survival.learners.filter(({ weight }) => weight > 0).length > 1)
    return [
      ...sentences,
      "The curve is a mean of several learners, so a risk has no formula. For one, fit with a lone Cox or AFT model as `survival`.",
    ];
  return [
    ...sentences,
    "These coefficients are not the whole of this model, so a risk cannot be worked out from them.",
  ];
}

function termWords({ column, level, estimate, centre }: RiskEquation["terms"][number]): string {
  const name = JSON.stringify(column);
  const offset = `${centre < 0 ? "+" : "-"} ${Number(Math.abs(centre).toPrecision(12))}`;
  const state = level === "(missing)" || level === "(rare)" ? level.slice(1, -1) : JSON.stringify(level);
  const number = centre === 0 ? name : `(${name} ${offset})`;
  return `${estimate < 0 ? "-" : "+"} ${exact(Math.abs(estimate))} * ${level === undefined ? number : `[${name} is ${state}]`}`;
}

const riskFormulas = {
  weibull: "1 - exp(-exp(z))",
  exponential: "1 - exp(-exp(z))",
  lognormal: "Phi(z)",
  loglogistic: "1 / (1 + exp(-z))",
};

function baselineFormulas(baseline: RiskEquation["baseline"]): string[] {
  if (baseline.family === "cox") return ["risk = 1 - exp(-H(t) * exp(score))"];
  const { family, location, scale, massAtZero, delay } = baseline;
  const time = delay > 0 ? `t - ${exact(delay)}` : "t";
  const centred = `${location < 0 ? "+" : "-"} ${exact(Math.abs(location))}`;
  const risk = riskFormulas[family];
  return [
    `z = (ln(${time}) ${centred} - score) / ${exact(scale)}`,
    `risk = ${massAtZero > 0 ? `${exact(massAtZero)} + ${exact(1 - massAtZero)} * (${risk})` : risk}`,
  ];
}

/** How the columns' cells become the numbers of the formula. */
function valueSentences({ columns }: FitSummary, { terms }: RiskEquation): string[] {
  const used = columns.filter(({ name }) => terms.some(({ column }) => column === name));
  const numbers = used.filter((column) => column.kind !== "category");
  const pools = used.flatMap((column) => {
    if (column.kind !== "category" || column.pooled.length < 2) return [];
    const own = column.levels.map((level) => quoted(spelledLevel(column, level)));
    return `${quoted(column.name)} is rare if it is none of ${listed(own, Infinity)}.`;
  });
  const gaps = numbers
    .filter(({ marksMissing }) => marksMissing)
    .map(({ name, fill }) => `A missing ${quoted(name)} counts as ${Number(fill.toPrecision(12))}.`);
  return [
    terms.some(({ level }) => level !== undefined) && "A bracket counts 1 if it is true, and otherwise 0.",
    numbers.some(({ kind }) => kind === "flag") && "Yes counts as 1, and no as 0.",
    ...pools,
    ...gaps,
  ].filter((sentence) => sentence !== false);
}

/** A lone regression, written so that a risk can be worked out by hand. The formulas are plain ASCII, to be pasted. */
export function equationWords(
  summary: FitSummary,
): { lead: string; formulas: string[]; baseline?: string[][]; remarks: string[] } | undefined {
  const { equation, outcome, lastExit, followUp } = summary;
  if (!equation) return undefined;
  const { terms, baseline } = equation;
  const [first = "0", ...rest] = terms.map(termWords);
  const isCox = baseline.family === "cox";
  const last = lastExit ?? followUp;
  const start =
    (outcome.entry ?? outcome.subject) === undefined
      ? "is still event-free at"
      : "enters, or is last seen, at";
  return {
    lead: `The risk of the event by the time t (${timeUnit(summary)}), by hand:`,
    formulas: [
      `score = ${first.replace(/^\+ /, "").replace(/^- /, "-")}`,
      ...rest.map((term) => `      ${term}`),
      ...baselineFormulas(baseline),
    ],
    ...(isCox && {
      baseline: [
        ["t", "H(t)"],
        ...baseline.times.map((time, k) => [String(time), exact(baseline.hazards[k])]),
      ],
    }),
    remarks: [
      ...valueSentences(summary, equation),
      ...(baseline.family === "lognormal" ? ["Phi is the standard normal distribution function."] : []),
      ...(isCox
        ? ["H is the baseline cumulative hazard; describe the model with `times` to read it at others."]
        : []),
      `For a case that ${start} the time s, the risk is 1 - (1 - risk(t)) / (1 - risk(s)).`,
      `Beyond ${rounded(last)}, where follow-up ended, a risk is a guess.`,
    ],
  };
}
