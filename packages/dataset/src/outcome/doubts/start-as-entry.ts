import type { Warning } from "@tcsurv/core";
import { percent, quoted } from "@tcsurv/core/support";
import type { Timing } from "../timing.ts";

/** Plain numbers that often start at 0 may be R's `Surv(start, stop, event)`, whose start is an entry and is not subtracted. */
export function startAsEntryWarnings({ columns: { start, end, entry }, at, unit }: Timing): Warning[] {
  if (!start || !at.start || entry || unit || at.start.length < 20) return [];
  const share = at.start.filter((value) => value === 0).length / at.start.length;
  if (share < 0.25 || share > 0.95 || at.start.some((value) => value < 0)) return [];
  return [
    {
      code: "start-or-entry",
      columns: [start.name],
      remedies: [{ time: end.name, entry: start.name, start: undefined, end: undefined }],
      message: `Each time was taken to be ${quoted(end.name)} less ${quoted(start.name)}, which is 0 in ${percent(share, 0)} of rows. If the others were already that old when they came under observation (left truncation), give \`time\` ${quoted(end.name)} and \`entry\` ${quoted(start.name)} in place of \`start\` and \`end\`.`,
    },
  ];
}
