export type { FeatureOptions, LeftOut } from "./features/columns.ts";
export {
  type CategoryEncoding,
  type ColumnEncoding,
  type Encoding,
  encode,
  type NumberEncoding,
} from "./features/encoding.ts";
export type { AllEnded, OutcomeOptions } from "./outcome/options.ts";
export type { OwnWords } from "./own-words.ts";
export { type ColumnOptions, type Prepared, toSurvivalData } from "./prepare.ts";
export type { Rows } from "./table/objects.ts";
export type { Row, Table } from "./table/table.ts";
export type { ForRows } from "./typed-rows.ts";
