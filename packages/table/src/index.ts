export type { FeatureOptions, LeftOut } from "./features/columns.ts";
export {
  type CategoryEncoding,
  type ColumnEncoding,
  type Encoding,
  encode,
  type NumberEncoding,
} from "./features/encoding.ts";
export type { Rows } from "./objects.ts";
export type { OutcomeOptions } from "./outcome/options.ts";
export { type ColumnOptions, type Prepared, toSurvivalData } from "./prepare.ts";
export type { ReadOptions } from "./read/options.ts";
export { parseTable } from "./read/read.ts";
export type { Row, Table } from "./table.ts";
