import { TcsurvError, type Warning } from "@tcsurv/core";
import { betaQuantile, counted, quoted } from "@tcsurv/core/support";
import { type Column, placesOf, rowsWhere } from "../../table/column.ts";
import { howToClose, waysToClose } from "../open-ends.ts";

/**
 * Rows with no time can be left out only if they are like the rest. If they are clearly of one outcome it is an
 * error, and if they may be it is a doubt.
 */
export function lopsidedGapDoubts(column: Column, times: Float64Array, events: Float64Array): Warning[] {
  const known = rowsWhere(times.length, (row) => !Number.isNaN(events[row]));
  const gaps = known.filter((row) => Number.isNaN(times[row]));
  const outcome = Number(2 * gaps.filter((row) => events[row] === 1).length > gaps.length);
  const alike = gaps.filter((row) => events[row] === outcome);
  const amongRest =
    (known.filter((row) => events[row] === outcome).length - alike.length) / (known.length - gaps.length);
  if (alike.length < 3 || gaps.length === known.length) return [];

  const isBeyondChance = (chance: number): boolean =>
    betaQuantile(chance, alike.length, gaps.length - alike.length + 1) > amongRest + 0.02 * (1 - amongRest);
  const sameOutcome = known.filter((row) => events[row] === outcome).length;
  if (alike.length < 0.6 * gaps.length) return [];
  const isClear = isBeyondChance(0.001) && alike.length >= 0.02 * sameOutcome;
  const isLikely =
    isBeyondChance(0.01) || (alike.length === gaps.length && isBeyondChance(0.05) && alike.length >= 5);
  if (!isClear && !isLikely) return [];

  const kind = outcome ? "have the event" : "are censored";
  const message = `${counted(gaps.length, "row")} have no time in column ${quoted(column.name)}, and ${alike.length === gaps.length ? "all" : alike.length} of them ${kind}: ${placesOf(alike, column.locate)}. Leaving them out makes the bounds too ${outcome ? "late" : "early"}. ${outcome ? "Give each a time; the earliest that it could be errs on the safe side." : howToClose}`;
  const particulars = { columns: [column.name], remedies: outcome ? [] : waysToClose };
  if (isClear) throw new TcsurvError("bad-value", message, particulars);
  return [{ code: "lopsided-gaps", message, ...particulars }];
}
