import { fields, parseSaved } from "@tcsurv/core/contracts";
import { encodingSchema } from "@tcsurv/dataset/internal";
import * as v from "valibot";
import type { SavedModel, SavedState } from "./save.ts";

const summaryOfVersion1 = v.object({
  columns: encodingSchema,
  coverage: v.object({ tau: fields.nonNegative }),
  promise: v.object({ censoringFloor: fields.fraction }),
});

/** Version 1 kept its state in its summary, always split its rows, and had no profile of them. */
export function fromVersion1(saved: SavedModel): SavedModel & { readonly state: SavedState } {
  const { coverage, promise } = parseSaved("summary", summaryOfVersion1, saved.summary);
  return {
    ...saved,
    summary: { ...saved.summary, method: "split" },
    state: {
      requires: [],
      encoding: saved.summary.columns,
      censoringFloor: promise.censoringFloor,
      thresholds: [{ group: null, survived: 0, tau: coverage.tau }],
      profile: [],
    },
  };
}
