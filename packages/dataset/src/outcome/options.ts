type Code = string | number | boolean;

/** Which columns say what happened to each row. Give `time`, or else `start` and `end`. */
export interface OutcomeOptions {
  /** The time to the event or to censoring, in any unit. */
  readonly time?: string;
  /** What to call that unit, such as "days" or "cycles". It converts nothing. */
  readonly unit?: string;
  /** Dates, which give days; months with no day, which give months; or numbers, which are subtracted as they are. */
  readonly start?: string;
  readonly end?: string;
  /** Needed only where no date settles whether the day or the month comes first. */
  readonly dateOrder?: "dmy" | "mdy";
  /** For a censored row with no end of its own: the column of when it was last seen, on the clock of `time` or `end`. */
  readonly lastSeen?: string;
  /** For a censored row with neither: the date, or the time, at which follow-up stopped. */
  readonly studyEnd?: string | number;
  /** Read a dated file as it stood at the end of this date: later cases, rows and events are forgotten. */
  readonly asOf?: string | number;
  /**
   * Administrative censoring. Follow-up stops at this age, as with a warranty's term: later times are censored
   * there, and no case runs past it.
   */
  readonly horizon?: number;
  /**
   * Whether the event happened: 0/1, true/false, yes/no, dead/alive or event/censored. It may name `end`, if only
   * rows with the event have one, or `time`, if that marks its censored rows as in 730+.
   */
  readonly event: string;
  /** Every case ended in the event, or with `subject` did so on its last row. No `event` is then needed. */
  readonly allEnded?: boolean;
  /** For a life table: the column of how many cases are censored at each row's time. `event` is then the number of events. */
  readonly censoredCount?: string;
  /** For any other coding, the value or values that mark the event. All others count as censoring. */
  readonly eventValue?: Code | readonly Code[];
  /**
   * Competing risks: the values that mark a competing event, after which the event cannot happen, as with death
   * before relapse. Or a column of yes and no that does.
   */
  readonly competing?: readonly Code[];
  /**
   * For interval censoring, where events are found only at checks: the column of the last check that found nothing,
   * on the clock of `time` or `end`.
   */
  readonly lastWell?: string;
  /** In its place, if no check was missed: the longest time between checks. */
  readonly checkedEvery?: number;
  /**
   * Left truncation, or delayed entry. When each row came under observation, on the clock of `time` or `end`: a
   * column, or one date or time for all. It is in the data only because it lasted that long.
   */
  readonly entry?: string;
  /**
   * For time-varying covariates, in counting-process form: rows with the same value here are one history. Each runs
   * from `start` to `end`, or else from the row before to `time`.
   */
  readonly subject?: string;
  /**
   * With `subject`, for covariates measured at visits: when each row's features were taken, on the clock of `time`
   * or `end`. The time and the event are then the subject's.
   */
  readonly visit?: string;
  /**
   * Group-conditional coverage: make the promise for each value of this column on its own. It need not be a feature.
   */
  readonly groups?: string;
  /**
   * Case weights, such as sampling weights. Only their ratios count in a fit, but a forecast counts each row as its
   * weight.
   */
  readonly weights?: string;
  /** Frequency weights: how many separate cases each row stands for. */
  readonly count?: string;
  /** Clustered data: rows with the same value here belong together, and are never split up. */
  readonly cluster?: string;
  /**
   * The potential censoring time: when each row's follow-up ended or would have ended, if known for all. The
   * censoring curve G is then fitted to it.
   */
  readonly censoringTime?: string;
  /** Use only the rows with these values in these columns, as in `{ PARAMCD: "OS" }`. A name may end in !=, <, <=, > or >=, as in `{ "age<": 65 }`. */
  readonly where?: Readonly<Record<string, Code | readonly Code[]>>;
  /** More spellings of missing, in any column, such as 9999. */
  readonly missing?: readonly (string | number)[];
  /** Leave out the rows whose times are impossible, such as an end before the start. A warning names them. */
  readonly dropBadRows?: boolean;
  /** Doubts that you know to be unfounded, by their code or as in "leak:age". */
  readonly dismiss?: readonly string[];
}

/** The same options, for a file that needs no `event`. */
export type AllEnded<Options extends OutcomeOptions> = Omit<Options, "event"> & { readonly allEnded: true };
