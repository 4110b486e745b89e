export {
  type CategoryEncoding,
  type ColumnEncoding,
  type ColumnOptions,
  type Encoding,
  encode,
  type FeatureOptions,
  type LeftOut,
  type NumberEncoding,
  type OutcomeOptions,
  type Prepared,
  type Row,
  type Rows,
  type Table,
  toSurvivalData,
} from "@tcsurv/dataset";
export type { ReadOptions } from "./options.ts";
export { parseTable } from "./parse.ts";
