import type { Law } from "./laws.ts";

/** A population whose true curves are known. */
export interface Setting {
  readonly name: string;
  /** How many features there are. Each is uniform on [0, 4]. */
  readonly features: number;
  /** Makes them standard normal instead. */
  readonly normal?: boolean;
  /** Makes each feature take only this many evenly spaced values in that range. */
  readonly levels?: number;
  /** The law of T, given the features. */
  event(features: Float64Array): Law;
  /** The law of C, given the features. */
  censoring(features: Float64Array): Law;
  /** The correlation of the two times' normal scores. Anything but 0 breaks the method's assumption. @default 0 */
  readonly dependence?: number;
  /** A case's chance, up to 1, of being taken into a survey. Its weight is the inverse. By default all are taken. */
  readonly sampled?: (features: Float64Array) => number;
  /** By default rows are independent. */
  readonly clusters?: {
    /** Their sizes, which are scaled to the number of rows. A single number is the size of each. */
    readonly sizes: number | readonly number[];
    /** The correlation of the event times' normal scores within a cluster. */
    readonly correlation: number;
  };
  /** How many of the features, counted from the last, are kept from the learners. @default 0 */
  readonly hidden?: number;
  /** A case's group, if each is to have its own promise. */
  readonly group?: (features: Float64Array) => string;
  /** When a case comes under observation, if it lasts that long. Its censoring counts from then. */
  readonly entry?: (features: Float64Array) => Law;
  /** A case's chance of ending in a competing event instead, and the time of that. */
  readonly competing?: (features: Float64Array) => { readonly chance: number; readonly time: Law };
  /** Gives each case a row at regular times, with its features as they are then. Sizes then count cases. */
  readonly history?: {
    readonly every: number;
    /** The features that a row shows at that time. */
    at(features: Float64Array, time: number): number[];
  };
}

/** Whether its rows hold more than survival data does, so that only a promise made for them can be studied. */
export function needsOwnPromise({ hidden, group, entry, competing, history }: Setting): boolean {
  return Boolean(hidden || group || entry || competing || history);
}
