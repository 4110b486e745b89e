import type { ErrorCode, Features, FitTask, ModelJson, Warning } from "@tcsurv/core";
import type { Description } from "../catalogue.ts";

// What passes between the pool and its workers.

export interface FitRequest extends Omit<FitTask, "learner"> {
  readonly description: Description;
}

export interface FitReply {
  readonly model?: ModelJson;
  readonly warnings?: readonly Warning[];
  readonly heldOut?: Float64Array;
  /** The learner threw. That is an answer, unlike the death of a worker. */
  readonly failure?: { readonly code?: ErrorCode; readonly message: string };
}

/** A model's JSON in shared memory, and a number by which a worker knows that it has decoded it before. */
export interface SharedModel {
  readonly id: number;
  readonly bytes: Uint8Array;
}

export interface SurvivalRequest {
  readonly model: SharedModel;
  readonly features: Features;
  readonly times: Float64Array;
}
