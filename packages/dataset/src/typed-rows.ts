/** Any text will do, and an editor offers the keys of `Row`. */
type ColumnOf<Row> = Extract<keyof Row, string> | (string & {});

type NamesOne =
  | "time"
  | "start"
  | "end"
  | "event"
  | "lastSeen"
  | "lastWell"
  | "censoredCount"
  | "entry"
  | "subject"
  | "visit"
  | "groups"
  | "weights"
  | "count"
  | "cluster"
  | "censoringTime";
type NamesSome = "features" | "exclude" | "categorical";

/** Some options, with the names of the columns of typed rows on offer. */
export type ForRows<Options, Row> = Options & {
  readonly [Key in Extract<keyof Options, NamesOne | NamesSome | "by">]?: NonNullable<
    Options[Key]
  > extends string
    ? ColumnOf<Row>
    : readonly ColumnOf<Row>[];
};
