import { datesIn } from "../outcome/dated.ts";
import { isHistory } from "../outcome/layout.ts";
import { keysOf } from "../table/column.ts";
import type { ColumnTable } from "../table/table.ts";
import { type Blueprint, originColumnOf } from "./blueprint.ts";
import { endingsOf } from "./endings.ts";

/** When cases ended, on their own clocks, with NaN for those that are not known to have. */
export interface KnownEnds {
  readonly time: Float64Array;
  readonly competed: Uint8Array;
}

interface Ending {
  readonly end: number;
  readonly status: number;
}

/** Whether a subject's clock starts at its first row, so that no row shows by itself how long it has lasted. */
export const beginsAtFirstRow = ({ layout, unit }: Blueprint): boolean =>
  layout.kind === "snapshots"
    ? Boolean(layout.isTimeADate)
    : layout.kind === "intervals" && unit !== undefined;

/** Whether a row's prediction depends on the other rows of its subject. */
export function needsWholeHistories(table: ColumnTable, blueprint: Blueprint): boolean {
  const { layout, roles } = blueprint;
  return (
    isHistory(layout) &&
    table.has(roles.subject as string) &&
    (beginsAtFirstRow(blueprint) || table.has(roles.event))
  );
}

/** When each case began and ended, for rows that are to be predicted. A history's rows may come in several parts of a file. */
export class Lives {
  private readonly firstDates = new Map<string | null, number>();
  private readonly endings = new Map<string | null, Ending>();
  private readonly otherEndings = new Map<string | null, Ending>();
  private readonly lastChosen = new Map<string | null, number>();
  private hasRepeats = false;

  /** `chosen` are those of the rows that are to be predicted. */
  add(table: ColumnTable, blueprint: Blueprint, chosen: ColumnTable = table): this {
    if (!needsWholeHistories(table, blueprint)) return this;
    const origin = originColumnOf(blueprint) ?? "";
    if (beginsAtFirstRow(blueprint) && table.has(origin)) {
      const { dates } = datesIn(table.column(origin), blueprint.dateOrder);
      subjectsOf(table, blueprint).forEach((subject, row) => {
        this.hasRepeats ||= this.firstDates.has(subject);
        if (subject !== null && dates[row] < (this.firstDates.get(subject) ?? Infinity))
          this.firstDates.set(subject, dates[row]);
      });
    }
    const endings = endingsOf(table, blueprint);
    const isChosen = chosen === table ? undefined : new Set(chosen.sourceRows);
    for (const [row, subject] of endings ? subjectsOf(table, blueprint).entries() : []) {
      if (!endings || subject === null) continue;
      const end = endings.ends[row];
      const isOwn = isChosen?.has(table.sourceRows?.[row] ?? row) ?? true;
      if (isOwn && end > (this.lastChosen.get(subject) ?? -Infinity)) this.lastChosen.set(subject, end);
      const known = isOwn ? this.endings : this.otherEndings;
      if (endings.statuses[row] && end < (known.get(subject)?.end ?? Infinity))
        known.set(subject, { end, status: endings.statuses[row] });
    }
    return this;
  }

  /** A row that was not chosen may be of another endpoint. It ends its subject only if it comes after all that were. */
  private endingOf(subject: string | null): Ending | undefined {
    const other = this.otherEndings.get(subject);
    return (
      this.endings.get(subject) ??
      (other && other.end > (this.lastChosen.get(subject) ?? Infinity) ? other : undefined)
    );
  }

  /** For subjects that begin at their first row. With one row each, that is their latest, and says nothing of their age. */
  originsOf(table: ColumnTable, blueprint: Blueprint): Float64Array | undefined {
    const { layout } = blueprint;
    const lead = layout.kind === "snapshots" ? layout.lead : 0;
    if (!this.hasRepeats || lead === undefined) return undefined;
    return Float64Array.from(
      subjectsOf(table, blueprint),
      (subject) => (this.firstDates.get(subject) ?? Number.NaN) - lead,
    );
  }

  /** Undefined if the rows show none. */
  endsOf(table: ColumnTable, blueprint: Blueprint): KnownEnds | undefined {
    const endings = endingsOf(table, blueprint);
    if (!endings) return undefined;
    const subjects = needsWholeHistories(table, blueprint) ? subjectsOf(table, blueprint) : [];
    const isOnOwnClock = blueprint.layout.kind === "intervals" && !beginsAtFirstRow(blueprint);
    const origins = beginsAtFirstRow(blueprint) ? this.originsOf(table, blueprint) : endings.starts;
    const competed = new Uint8Array(table.length);
    const time = endings.ends.map((own, row) => {
      const { end, status } = this.endingOf(subjects[row]) ?? { end: own, status: endings.statuses[row] };
      competed[row] = Number(status === 2);
      if (status === 0) return Number.NaN;
      // It has ended, but at what age is not known.
      return origins ? end - (isOnOwnClock ? 0 : origins[row]) : -Infinity;
    });
    return { time, competed };
  }
}

const subjectsOf = (table: ColumnTable, { roles }: Blueprint): (string | null)[] =>
  keysOf(table.column(roles.subject as string));
