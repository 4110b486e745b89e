import type { ValueType } from "@tcsurv/dataset/internal";
import type { SchemaElement } from "hyparquet";
import type { ArrowField } from "./arrow-schema.ts";

/** What a Parquet file says of one column, as plain data. */
export interface Declaration {
  readonly elements: readonly SchemaElement[];
  readonly arrow?: ArrowField;
  /** The same for two columns whose stored values mean the same. */
  readonly signature: string;
}

export interface ParquetType extends ValueType {
  readonly declaration: Declaration;
}

export const declarationOf = (type: ValueType | undefined): Declaration | undefined =>
  (type as Partial<ParquetType> | undefined)?.declaration;
