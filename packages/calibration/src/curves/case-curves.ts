/** One case's chances from its start, at the steps of some list of times. */
export interface Chances {
  /** Of no event of any kind. */
  eventFree(step: number): number;
  /** Of still being observed. A caller who only asks whether that exceeds `enough` may be given any value above it. */
  censoring(step: number, enough?: number): number;
  /** Of a competing event after the step `from` and by the step `to`. The start is −1. */
  readonly competing?: (from: number, to: number) => number;
  /** The first two again, where they are at hand for every step. Hot loops read these several times as fast. */
  readonly tables?: Readonly<Record<"eventFree" | "censoring", Float64Array>>;
}

/**
 * One case's conditional survival and censoring curves, read a point at a time, given that it has lasted so far.
 * Calibration, prediction and evaluation all read them here. They are valid only until another row's are asked for.
 */
export class CaseCurves {
  readonly chances: Chances;
  /** The step through which it is known to have lasted, or −1. Only later ones may be read. */
  readonly reached: number;
  /** Its chance of getting that far. */
  readonly atRisk: number;

  constructor(chances: Chances, reached = -1) {
    this.chances = chances;
    this.reached = reached;
    this.atRisk = reached < 0 ? 1 : chances.eventFree(reached);
  }

  given(step: number): CaseCurves {
    return step === this.reached ? this : new CaseCurves(this.chances, step);
  }

  /** The chance that the event has not happened: with competing events, one minus its incidence. */
  survival(step: number): number {
    const { eventFree, competing } = this.chances;
    return competing
      ? this.conditional(eventFree(step) + competing(this.reached, step))
      : this.eventFree(step);
  }

  eventFree(step: number): number {
    const { tables, eventFree } = this.chances;
    return this.conditional(tables ? tables.eventFree[step] : eventFree(step));
  }

  /** G from the start, on which the floor is set. */
  censoring(step: number): number {
    const { tables, censoring } = this.chances;
    return tables ? tables.censoring[step] : censoring(step);
  }

  /** The chance of a competing event at this very step. */
  competingAt(step: number): number {
    return this.chances.competing ? this.conditional(this.chances.competing(step - 1, step)) : 0;
  }

  /** The same curves, with `steps[j]` as their j-th step. */
  onSteps(steps: Int32Array): CaseCurves {
    const { eventFree, censoring, competing } = this.chances;
    return new CaseCurves({
      eventFree: (j) => eventFree(steps[j]),
      censoring: (j, enough) => censoring(steps[j], enough),
      competing: competing && ((from, to) => competing(steps[from] ?? -1, steps[to])),
    });
  }

  /** A case that has outlasted its own curve is expected to end at once. */
  private conditional(chance: number): number {
    return this.atRisk > 0 ? Math.min(1, chance / this.atRisk) : 0;
  }
}
