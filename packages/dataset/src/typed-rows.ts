/** Any text will do, and an editor offers the keys of `Row`. */
type ColumnOf<Row> = Extract<keyof Row, string> | (string & {});

type NamesColumns =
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
  | "censoringTime"
  | "features"
  | "exclude"
  | "categorical"
  | "by"
  | "strata";

type Offered<Value, Row> = Value extends string
  ? ColumnOf<Row>
  : Value extends readonly string[]
    ? readonly ColumnOf<Row>[]
    : Value;

/** Some options, with the names of the columns of typed rows on offer. */
export type ForRows<Options, Row> = {
  [Key in keyof Options]: Key extends NamesColumns ? Offered<Options[Key], Row> : Options[Key];
};
