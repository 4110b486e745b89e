import { TcsurvError, type Warning } from "@tcsurv/core";
import { isDoubt, listed, quoted } from "@tcsurv/core/support";
import { type SavedModel, toSaved } from "../format/save.ts";
import { stateOf, type TcsurvModel } from "../model/model.ts";

/** A warning may quote the file's lines and cells. A doubt must stay on record, so it keeps its code and columns. */
function withoutQuotes(warning: Warning): Warning[] {
  const { code, columns = [] } = warning;
  if (code === "small-groups")
    return [{ code, message: "Some groups are too small for a promise of their own." }];
  if (!isDoubt(warning)) return [];
  const about = columns.length > 0 ? ` about ${listed(columns.map(quoted))}` : "";
  const message = `The fit raised the doubt ${quoted(code)}${about}. Ask whoever made the model before you rely on it.`;
  return [{ code, columns, message }];
}

/** A model to hand on in a calculator. It predicts the same, and tells of none of the rows that it was fitted on. */
export function withoutRows(model: TcsurvModel): SavedModel {
  if (model.summary.curves)
    throw new TcsurvError(
      "bad-model",
      "A model from `curves` has no calculator, since each case's curve comes from the outside model. Write the curves into a file, and use tcsurv predict on that.",
    );
  const state = stateOf(model);
  const { reading, observed, drift, ...record } = state.record();
  return toSaved({
    ...state,
    fingerprint: undefined,
    earlierFits: undefined,
    record: () => record,
    warnings: state.warnings.flatMap(withoutQuotes),
  });
}
