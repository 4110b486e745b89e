import type { Warning } from "@tcsurv/core";
import { sum } from "@tcsurv/core/numerics";
import { greatest, quantile } from "@tcsurv/core/support";
import type { Outcomes } from "../outcomes.ts";

const fewestCases = 20;

/** A dated file of claims, failures or leavers lacks the cases that are still running, and so all the long lives. */
export function survivorDoubts({ data, starts, unit, options, counts, table }: Outcomes): Warning[] {
  if (!starts || !unit) return [];
  const sizes = counts ?? starts.map(() => 1);
  const running = sum(sizes.filter((_, row) => !data.event[row] && !data.competed?.[row]));
  if (sum(sizes) < fewestCases || running > 0.005 * sum(sizes)) return [];
  // Had the last cases to begin been followed to their ends, the file would go on for a life or more after them.
  const isCutOff =
    greatest(starts.map((start, row) => start + data.time[row])) - greatest(starts) <
    quantile(data.time.toSorted(), 0.5);
  if (options.allEnded && !isCutOff) return [];
  const [seen, other] = isCutOff
    ? [", though some began just before the file ends", ""]
    : ["", " If every case that began has really ended, give `allEnded`."];
  return [
    {
      code: "no-survivors",
      columns: [table.column(options.start ?? (options.time as string)).name],
      remedies: isCutOff ? [] : [{ allEnded: true }],
      message: `${running > 0 ? "Hardly any" : "No"} case is still running${seen}. If the file lists only those that ended, as one of claims or leavers does, the long lives are missing and every figure is far too short. Add a row for each case that is still running.${other}`,
    },
  ];
}
