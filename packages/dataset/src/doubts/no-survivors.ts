import type { Warning } from "@tcsurv/core";
import { gather } from "@tcsurv/core/numerics";
import { greatest, quantile } from "@tcsurv/core/support";
import { originColumnOf } from "../study/blueprint.ts";
import { casesIn, hasEnded, lastRowsOf, type StudyData } from "../study/study.ts";

const fewestCases = 20;

/**
 * A dated file of claims, failures or leavers lacks the cases that are still running, and so all the long lives.
 * That is right truncation.
 */
export function survivorDoubts(study: StudyData): Warning[] {
  const { data, origins, blueprint, table } = study;
  if (!origins || !blueprint.calendar || !blueprint.unit) return [];
  const cases = lastRowsOf(study);
  const total = casesIn(study, cases);
  const running = casesIn(
    study,
    cases.filter((row) => !hasEnded(data, row)),
  );
  if (total < fewestCases || running > 0.005 * total) return [];
  // Had the last cases to begin been followed to their ends, the file would go on for a life or more after them.
  const isCutOff = blueprint.calendar[1] - greatest(origins) < quantile(gather(data.time, cases).sort(), 0.5);
  if (blueprint.roles.allEnded && !isCutOff) return [];
  const [seen, other] = isCutOff
    ? [", though some began just before the file ends", ""]
    : ["", " If every case that began has really had the event, give `allEnded`."];
  return [
    {
      code: "no-survivors",
      columns: [table.column(originColumnOf(blueprint) as string).name],
      remedies: isCutOff ? [] : [{ allEnded: true }],
      message: `${running > 0 ? "Hardly any" : "No"} case is censored${seen}. If the file lists only those that had the event, as one of claims or leavers does, the long times are missing (right truncation) and every figure is far too short. Add a row for each case that has not had the event.${other}`,
    },
  ];
}
