import { roundedTowards } from "@tcsurv/core/support";

// The digits that a file of results shows. The last of a double's sixteen are noise.

/** A time that is short already is one of the data's own, and stays as it is. */
const written =
  (direction: -1 | 0 | 1) =>
  (time: number): number =>
    Number(time.toPrecision(10)) === time ? time : roundedTowards(direction, time, 7);

export const asLowerBound: (time: number) => number = written(-1);
export const asTime: (time: number) => number = written(0);
export const asUpperBound: (time: number) => number = written(1);
export const asChance = (chance: number): number => Number(chance.toPrecision(6));
