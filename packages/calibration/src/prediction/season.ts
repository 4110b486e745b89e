/** How the hazard rises and falls in each year, by its slots: days or months. */
export interface Season {
  /** The length of a slot, in the unit of time. */
  readonly step: number;
  /** Each slot's hazard over the year's mean, and the number of events that this rests on. */
  readonly factors: readonly number[];
  readonly events: readonly number[];
}

const runningTotals = new WeakMap<readonly number[], Float64Array>();

/** The total of some yearly values from the start of a year up to a place, in slots, which may lie in a later year. */
function totalTo(values: readonly number[], place: number): number {
  let totals = runningTotals.get(values);
  if (!totals) {
    totals = new Float64Array(values.length + 1);
    for (let slot = 0; slot < values.length; slot++) totals[slot + 1] = totals[slot] + values[slot];
    runningTotals.set(values, totals);
  }
  const slot = Math.floor(place) % values.length;
  return (
    Math.floor(place / values.length) * totals[values.length] + totals[slot] + (place % 1) * values[slot]
  );
}

/** The season as it lies ahead of one day. */
export class SeasonAhead {
  private readonly season: Season;
  private readonly isWhole: boolean;
  private readonly now: number;

  /** `place` is the day's in the year, in slots. A whole day or month has run to its end. */
  constructor(season: Season, place: number) {
    this.season = season;
    this.isWhole = Number.isInteger(place);
    this.now = place + Number(this.isWhole);
  }

  private total(values: readonly number[], from: number, to: number): number {
    const { step } = this.season;
    return totalTo(values, this.now + to / step) - totalTo(values, this.now + from / step);
  }

  /** The mean factor between two times from now. */
  factor(from: number, to: number): number {
    const { factors, step } = this.season;
    return to > from && to < Infinity ? (step * this.total(factors, from, to)) / (to - from) : 1;
  }

  /** The variance of the logarithm of that factor up to a time, beyond the variance of the whole year's hazard. */
  variance(time: number): number {
    const { events, step } = this.season;
    const year = step * events.length;
    const [own, all] = [Math.min(time, year), year].map((until) => Math.max(1, this.total(events, 0, until)));
    return 1 / own - 1 / all;
  }

  /** The time that carries no more hazard than `remaining` would at the year's mean, with a standard error to spare. */
  lowerBound(remaining: number): number {
    const { step } = this.season;
    // A case that ends on the day of its bound has reached it.
    const last = this.isWhole ? step : 0;
    if (remaining <= last) return remaining;
    const slots = this.slotsHolding((remaining - last) / (1 + Math.sqrt(this.variance(remaining))));
    return Math.min(remaining, Math.max(0, Math.floor(this.now + slots) - this.now) * step + last);
  }

  /** The time that carries at least as much. */
  upperBound(remaining: number): number {
    if (remaining === Infinity) return remaining;
    const slots = this.slotsHolding(remaining * (1 + Math.sqrt(this.variance(remaining))));
    return Math.max(remaining, (Math.ceil(this.now + slots) - this.now) * this.season.step);
  }

  private slotsHolding(time: number): number {
    const { factors, step } = this.season;
    let low = 0;
    let high = factors.length + (100 * time) / step;
    while (high - low > 1e-3) {
      const middle = (low + high) / 2;
      if (step * this.total(factors, 0, step * middle) > time) high = middle;
      else low = middle;
    }
    return high;
  }
}
