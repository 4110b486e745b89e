import type { SchemaElement } from "hyparquet";
import { ByteWriter, ParquetWriter } from "hyparquet-writer";
import { fitsDouble } from "../json-values.ts";
import { type ArrowField, arrowKey, simpleField, writeArrowSchema } from "./arrow-schema.ts";
import { bareSchema, keyAt, meaningOf, relabel, withRoot } from "./bare-schema.ts";
import type { Declaration } from "./declaration.ts";

/** A "string" is text in the input too, and a "number" is a "double" that loses no digit. */
type Kind = "string" | "boolean" | "integer" | "unsigned" | "number" | "double" | "date" | "json" | "text";

/** The writer has its own release of hyparquet, with its own copy of this type. */
type WriterSchema = ParquetWriter["schema"];

/** Some rows of a column that is to be written, as plain data. */
export interface OutputColumn {
  readonly name: string;
  /** Each value as JSON. */
  readonly json: readonly string[];
  /** The types that it may be given, of which the first that holds every value is taken. Any value can be "json" or "text". */
  readonly kinds: readonly Kind[];
  /** If the values came from Parquet: how they were stored there. */
  readonly stored?: { readonly declarations: readonly Declaration[]; readonly values: readonly unknown[] };
}

interface Storage {
  readonly element: Omit<SchemaElement, "name">;
  readonly arrow: ArrowField;
  holds(json: string): boolean;
  store(json: string): unknown;
}

const isWhole = (json: string, wrap: (bits: number, value: bigint) => bigint): boolean =>
  /^\d{1,18}$/.test(json) || (/^-?\d{1,20}$/.test(json) && wrap(64, BigInt(json)) === BigInt(json));

const text: Storage = {
  element: { type: "BYTE_ARRAY", converted_type: "UTF8" },
  arrow: simpleField("text"),
  holds: () => true,
  store: (json) => (json[0] === '"' ? JSON.parse(json) : json),
};

const storages: Record<Kind, Storage> = {
  string: { ...text, holds: (json) => json[0] === '"' },
  boolean: {
    element: { type: "BOOLEAN" },
    arrow: simpleField("boolean"),
    holds: (json) => json === "true" || json === "false",
    store: (json) => json === "true",
  },
  integer: {
    element: { type: "INT64" },
    arrow: simpleField("integer", 64, 1),
    holds: (json) => isWhole(json, BigInt.asIntN),
    store: BigInt,
  },
  unsigned: {
    element: { type: "INT64", converted_type: "UINT_64" },
    arrow: simpleField("integer", 64, 0),
    holds: (json) => isWhole(json, BigInt.asUintN),
    store: (json) => BigInt.asIntN(64, BigInt(json)),
  },
  number: {
    element: { type: "DOUBLE" },
    arrow: simpleField("float", 2),
    holds: (json) => /^-?\d/.test(json) && fitsDouble(json),
    store: Number,
  },
  double: {
    element: { type: "DOUBLE" },
    arrow: simpleField("float", 2),
    holds: () => true,
    store: Number,
  },
  date: {
    element: { type: "INT32", converted_type: "DATE" },
    arrow: simpleField("date", 0),
    holds: (json) => /^"\d{4}-\d\d-\d\d"$/.test(json),
    store: (json) => Date.parse(JSON.parse(json)) / 86_400e3,
  },
  json: { ...text, element: { type: "BYTE_ARRAY", converted_type: "JSON" }, store: String },
  text,
};

/** What a column's rows have shown so far. */
interface Survey {
  readonly name: string;
  readonly kinds: readonly Kind[];
  /** One of each signature. The files of a folder may differ. */
  readonly declarations: readonly Declaration[];
  readonly isStored: boolean;
}

function surveyed({ name, json, kinds, stored }: OutputColumn, before?: Survey): Survey {
  const declarations = [...(before?.declarations ?? []), ...(stored?.declarations ?? [])];
  return {
    name,
    isStored: (before?.isStored ?? true) && stored !== undefined,
    kinds: (before?.kinds ?? kinds).filter((kind) =>
      json.every((value) => value === "null" || storages[kind].holds(value)),
    ),
    declarations: declarations.filter(
      ({ signature }, k) => declarations.findIndex((other) => other.signature === signature) === k,
    ),
  };
}

interface Plan {
  readonly elements: readonly SchemaElement[];
  readonly arrow?: ArrowField;
  readonly isKept: boolean;
  valuesOf(column: OutputColumn): unknown[];
}

function planOf({ name, kinds, declarations, isStored }: Survey): Plan {
  if (isStored && declarations.length === 1) {
    const [{ elements, arrow }] = declarations;
    return {
      elements: elements.with(0, { ...elements[0], name }),
      arrow,
      isKept: true,
      valuesOf: ({ stored }) => [...(stored?.values ?? [])],
    };
  }
  const { element, arrow, store } = storages[kinds[0]];
  return {
    elements: [{ name, ...element, repetition_type: "OPTIONAL" }],
    arrow,
    isKept: false,
    valuesOf: ({ json }) => json.map((value) => (value === "null" ? null : store(value))),
  };
}

/** Only if a column came with one. */
function arrowMetadata(plans: readonly Plan[]): { key: string; value: string }[] | undefined {
  const columns = plans.flatMap(({ elements: [{ name, repetition_type }], arrow }) =>
    arrow ? { name, isNullable: repetition_type === "OPTIONAL", field: arrow } : [],
  );
  return columns.length === plans.length && plans.some(({ isKept }) => isKept)
    ? [{ key: arrowKey, value: writeArrowSchema(columns) }]
    : undefined;
}

/** The least and greatest are found among the bare values, which for other types are in another order. */
const hasStatistics = ({ elements }: Plan): boolean =>
  elements.length === 1 &&
  elements[0].type !== "INT96" &&
  /^(|STRING|UTF8|DATE|TIMESTAMP\w*)$/.test(meaningOf(elements[0]));

/** The writer gives an integer's width in a form that Arrow refuses. The older declaration says the same. */
function withOlderIntegers(element: SchemaElement): SchemaElement {
  const { logical_type: logical } = element;
  if (logical?.type !== "INTEGER") return element;
  const converted =
    `${logical.isSigned ? "INT" : "UINT"}_${logical.bitWidth}` as SchemaElement["converted_type"];
  return { ...element, logical_type: undefined, converted_type: converted };
}

/** Takes all the items, and only then gives them back. */
export type Spool = <Item>(items: AsyncIterable<Item>) => AsyncIterable<Item>;

/** A row group for each part. A column has one type, which its last row may still change, so the parts wait in a `spool`. */
export async function* writeParquet(
  parts: AsyncIterable<readonly OutputColumn[]>,
  spool: Spool,
): AsyncGenerator<Uint8Array> {
  let surveys: Survey[] = [];
  async function* filled(): AsyncGenerator<readonly OutputColumn[]> {
    for await (const columns of parts) {
      surveys = columns.map((column, j) => surveyed(column, surveys[j]));
      if (columns[0].json.length > 0) yield columns;
    }
  }
  const groups = spool(filled())[Symbol.asyncIterator]();
  try {
    let group = await groups.next();
    const plans = surveys.map(planOf);
    const schema = withRoot(plans.map(({ elements }) => elements));
    const bytes = new ByteWriter();
    const writer = new ParquetWriter({
      writer: bytes,
      schema: bareSchema(schema) as WriterSchema,
      kvMetadata: arrowMetadata(plans),
    });
    for (; !group.done; group = await groups.next()) {
      const columnData = group.value.map((column, j) => ({
        name: keyAt(j),
        data: plans[j].valuesOf(column),
        statistics: hasStatistics(plans[j]),
      }));
      await writer.write({ columnData, rowGroupSize: columnData[0].data.length });
      yield new Uint8Array(bytes.getBuffer());
      bytes.index = 0;
    }
    relabel(writer.row_groups, schema);
    writer.schema = schema.map(withOlderIntegers) as WriterSchema;
    await writer.finish();
    yield new Uint8Array(bytes.getBuffer());
  } finally {
    await groups.return?.();
  }
}
