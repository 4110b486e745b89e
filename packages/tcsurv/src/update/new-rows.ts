import { TcsurvError, type Warning } from "@tcsurv/core";
import type { OutcomeOptions } from "@tcsurv/dataset";
import {
  type ColumnTable,
  checkUnit,
  type Dataset,
  encodeWithNotes,
  readDataset,
  withFeatures,
} from "@tcsurv/dataset/internal";
import { fitDateOf, holdsFitsRows, isLaterExport } from "../evaluate/own-rows.ts";
import { featuresIn, laterStudy, withDateOrder } from "../state/later-file.ts";
import type { ModelState } from "../state/state.ts";

/** What a file holds that the model has not seen: all of it, or in a later export of its own file what happened `since`. */
export function newRowsOf(
  old: ModelState,
  file: ColumnTable,
  named: Partial<OutcomeOptions>,
  notes: Warning[],
): { dataset: Dataset; since?: number } {
  const { unit, dismiss = [] } = old.blueprint.roles;
  const dismissed = [...new Set([...dismiss, ...(named.dismiss ?? [])])];
  const roles = { ...named, unit: named.unit ?? unit, dismiss: dismissed.length > 0 ? dismissed : undefined };
  const { table, blueprint } = laterStudy(old, file, roles, notes);
  const features = featuresIn(old, table);
  const dataset = readDataset(table, blueprint, features);
  checkUnit(old.record().unit, dataset.blueprint.unit);
  const encoding = withDateOrder(old.encoding, blueprint.roles.dateOrder);
  const cases = withFeatures(dataset, encodeWithNotes(encoding, dataset.table));
  if (isLaterExport(old, dataset, cases)) {
    const since = fitDateOf(old);
    return { dataset: readDataset(table, blueprint, features, since), since };
  }
  if (!holdsFitsRows(old, dataset, cases) || dismissed.includes("seen-rows")) return { dataset };
  const way = dataset.origins ? "or a later export" : "as with `where`; or fit afresh on the whole file";
  throw new TcsurvError(
    "bad-data",
    `This file seems to hold rows that the model has already learnt from, and those cannot show whether its bounds hold. Give only the new rows, ${way}. If they are all new, give \`dismiss\` "seen-rows".`,
    { remedies: [{ dismiss: ["seen-rows"] }] },
  );
}
