import type { Limit } from "@tcsurv/calibration";
import { Predictor } from "@tcsurv/calibration/internal";
import type { Warning } from "@tcsurv/core";
import { selectColumns } from "@tcsurv/core/data";
import { range } from "@tcsurv/core/numerics";
import { type CaseData, selectCases, subsample } from "@tcsurv/core/support";
import { featureNames, rankCorrelation, startDateDoubt } from "@tcsurv/dataset/internal";
import type { PredictingState } from "../state/state.ts";
import { isCensored } from "./calibration-rows.ts";

/** A column that all but fixes how long rows were followed, and beyond whose newest value G holds the bounds down. */
export function startDateDoubts(
  model: PredictingState,
  data: CaseData,
  explained: readonly string[],
): Warning[] {
  const { rows } = subsample(
    {},
    range(data.time.length).filter((row) => isCensored(data, row)),
    300,
    "start date",
  );
  if (rows.length < 30 || data.entry) return [];
  const censored = selectCases(data, rows);
  const predictor = new Predictor({
    ...model,
    thresholds: model.thresholds.filter(({ group }) => group === null),
  });
  let next = 0;
  return model.encoding.flatMap((column) => {
    const j = next;
    next += featureNames(column).length;
    if (column.kind !== "number" || column.survivalAt !== undefined || explained.includes(column.name))
      return [];
    const correlation = rankCorrelation(selectColumns(censored.features, [j]).values, censored.time);
    if (!(Math.abs(correlation) > 0.5)) return [];
    const { min, max } = column;
    const newer = correlation < 0 ? max + (max - min) / 4 : min - (max - min) / 4;
    const values = censored.features.values.map((value, at) =>
      at % censored.features.columns === j ? newer : value,
    );
    const [before, after] = [censored.features, { ...censored.features, values }].map((features) =>
      predictor.bounds({ features }),
    );
    const isCut = (limit: Limit, row: number): boolean =>
      limit === "censoring" && after.lowerBound[row] < 0.5 * before.lowerBound[row];
    return after.limitedBy.filter(isCut).length > rows.length / 2
      ? startDateDoubt(
          [column.name],
          "all but fixes how long a case has been followed, as a start date does.",
          column.name,
        )
      : [];
  });
}
