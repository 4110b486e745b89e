import { TcsurvError, type Warning } from "@tcsurv/core";
import { gather, groupRows, order, range } from "@tcsurv/core/numerics";
import { listed, quoted, type Subsample, subsample } from "@tcsurv/core/support";
import { asYears, datesIn, yearLength } from "../outcome/dated.ts";
import { originColumnOf } from "../study/blueprint.ts";
import type { StudyData } from "../study/study.ts";
import { keysOf, selectCells } from "../table/column.ts";
import type { Encoding } from "./encoding.ts";
import { asNumber } from "./profile.ts";

/** The features with the date that a trend is in. Other columns that only repeat the start date are left out, since G would learn from them. */
export function withTrendColumn(
  learnt: Encoding,
  dataset: StudyData,
  training: Subsample,
  trend: string | true,
): { encoding: Encoding; column: string; warnings: Warning[] } {
  const { table, blueprint, origins } = dataset;
  if (trend === true && !origins)
    throw new TcsurvError(
      "bad-option",
      "`trend` needs `start` and `end`; or else give it a column of when each case began, such as the year.",
      { remedies: [{ trend: null }] },
    );
  const column = table.column(trend === true ? (originColumnOf(blueprint) as string) : trend);
  const { unit, dateOrder } = datesIn(column, blueprint.dateOrder);
  const order = blueprint.dateOrder ?? dateOrder;
  const plan = asNumber(unit ? asYears(column, order) : column, training, false);
  if (typeof plan === "string" || plan.marksMissing)
    throw new TcsurvError(
      "bad-value",
      `Column ${quoted(column.name)} must have a date or a number in every row, and not the same in all, to carry a \`trend\`.`,
    );
  const proxies = startDateProxies(learnt, dataset).filter((name) => name !== column.name);
  const message = `Left out ${listed(proxies.map(quoted))}, since the trend in ${quoted(column.name)} says the same.`;
  return {
    encoding: [
      ...learnt.filter(({ name }) => name !== column.name && !proxies.includes(name)),
      { ...plan, ...(unit && { dates: order ? { order } : {} }) },
    ],
    column: column.name,
    warnings: proxies.length > 0 ? [{ code: "column-left-out", message, columns: proxies }] : [],
  };
}

/** The columns that only say when a case began, as its year or its quarter does: no value comes back once the next has appeared. */
export function startDateProxies(
  encoding: Encoding,
  { table, origins, blueprint: { unit } }: StudyData,
): string[] {
  if (!origins || !yearLength(unit, origins[0])) return [];
  // The label seeds the draw, so another would change results.
  const { rows } = subsample({}, range(origins.length), 2000, "echoes");
  const inTime = gather(rows, order(gather(origins, rows)));
  if (new Set(gather(origins, rows)).size < 5 || rows.length < 30) return [];
  return encoding.flatMap(({ name, kind }) => {
    const column = selectCells(table.column(name), inTime);
    const keys = keysOf(column);
    const sizes = Array.from(groupRows(keys).values(), ({ length }) => length);
    if (sizes.length < 2 || Math.max(...sizes) > 0.8 * rows.length) return [];
    if (kind === "category" || kind === "flag")
      return keys.filter((key, i) => i > 0 && key !== keys[i - 1]).length < 1.5 * sizes.length ? name : [];
    const values = column.numbers().values.filter((value) => !Number.isNaN(value));
    const [rises, falls] = [1, -1].map(
      (sign) => values.filter((value, i) => sign * (value - values[i - 1]) > 0).length,
    );
    return Math.min(rises, falls) < 0.02 * Math.max(rises, falls) ? name : [];
  });
}

export function startDateDoubt(columns: readonly string[], seen: string, trend: string | true): Warning {
  return {
    code: "start-date",
    columns,
    remedies: [{ trend }, { exclude: columns }],
    message: `${listed(columns.map(quoted))} ${seen} The newest cases have been followed only briefly, so the bounds of cases like them are held down by censoring, and say nothing of when they will have the event. To let it move the survival curve alone, give \`trend\`${trend === true ? "" : ` ${quoted(trend)}`}; or leave it out with \`exclude\`.`,
  };
}
