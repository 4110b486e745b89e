// Parquet has no durations or time zones. Arrow, pandas and Polars keep them in an Arrow schema: a FlatBuffer in base 64.

export const arrowKey = "ARROW:schema";

const arrowTypes = { integer: 2, float: 3, text: 5, boolean: 6, date: 8, duration: 18 } as const;

/** The entries of a table: small numbers, what it points to, or nothing for a default. */
type Table = readonly (number | Target | undefined)[];
type Target =
  | { readonly table: Table }
  | { readonly list: readonly Target[] }
  | { readonly text: string }
  | { readonly buffer: Uint8Array; readonly at: number };

/** A field without its name and whether it may be null: its type's number, type, dictionary, children and metadata. */
export type ArrowField = Table;

export const simpleField = (
  type: "integer" | "float" | "text" | "boolean" | "date",
  ...particulars: number[]
): ArrowField => [arrowTypes[type], { table: particulars }, undefined, { list: [] }];

const ticksInDay = [86_400, 86_400e3, 86_400e6, 86_400e9];

/** Each column's field by its name, and for a duration the ticks in a day. */
export function readArrowSchema(encoded: string): Map<string, { field: ArrowField; ticksInDay?: number }> {
  const framed = Uint8Array.from(atob(encoded), (character) => character.charCodeAt(0));
  // The message's length comes first, after a marker in all but the oldest files.
  const buffer = framed.slice(new DataView(framed.buffer).getInt32(0) === -1 ? 8 : 4);
  const view = new DataView(buffer.buffer);
  const follow = (at: number): number => at + view.getUint32(at, true);
  /** Where a table keeps its entry number `slot`, or 0 if that has its default. */
  const entry = (table: number, slot: number): number => {
    const index = table - view.getInt32(table, true);
    const offset =
      4 + 2 * slot < view.getUint16(index, true) ? view.getUint16(index + 4 + 2 * slot, true) : 0;
    return offset && table + offset;
  };

  const fields = follow(entry(follow(entry(follow(0), 2)), 1));
  return new Map(
    Array.from({ length: view.getUint32(fields, true) }, (_, k) => {
      const field = follow(fields + 4 + 4 * k);
      const name = follow(entry(field, 0));
      const type = buffer[entry(field, 2)];
      const parts = [3, 4, 5, 6].map((slot) =>
        entry(field, slot) ? { buffer, at: follow(entry(field, slot)) } : undefined,
      );
      const unit = type === arrowTypes.duration ? entry(follow(entry(field, 3)), 0) : undefined;
      return [
        new TextDecoder().decode(buffer.subarray(name + 4, name + 4 + view.getUint32(name, true))),
        {
          field: [type, ...parts],
          ticksInDay: unit === undefined ? undefined : ticksInDay[unit ? view.getUint16(unit, true) : 1],
        },
      ];
    }),
  );
}

const metadataVersion = 4;
const schemaMessage = 1;

export function writeArrowSchema(
  columns: readonly { name: string; isNullable: boolean; field: ArrowField }[],
): string {
  const fields = columns.map(({ name, isNullable, field }) => ({
    table: [{ text: name }, Number(isNullable), ...field],
  }));
  const message = flatBuffer({
    table: [metadataVersion, schemaMessage, { table: [undefined, { list: fields }] }],
  });
  const bytes = [...littleEndian(-1, 4), ...littleEndian(message.length, 4), ...message];
  return btoa(bytes.map((byte) => String.fromCharCode(byte)).join(""));
}

const littleEndian = (value: number, size: number): number[] =>
  Array.from({ length: size }, (_, k) => (value >> (8 * k)) & 255);

/** Pointers go forwards, so each thing is written after whatever points to it, and the buffers that were read come last. */
function flatBuffer(root: Target): number[] {
  const bytes: number[] = [];
  const append = (more: Iterable<number>): number => {
    while (bytes.length % 8 > 0) bytes.push(0);
    const start = bytes.length;
    for (const byte of more) bytes.push(byte);
    return start;
  };
  const point = (from: number, to: number): void => {
    bytes.splice(from, 4, ...littleEndian(to - from, 4));
  };
  const borrowed: { from: number; buffer: Uint8Array; at: number }[] = [];
  const write = (from: number, target: Target): void => {
    if ("buffer" in target) {
      borrowed.push({ from, ...target });
    } else if ("text" in target) {
      const text = new TextEncoder().encode(target.text);
      point(from, append([...littleEndian(text.length, 4), ...text, 0]));
    } else {
      const entries = "table" in target ? target.table : target.list;
      const offsets = entries.map((entry, k) => (entry === undefined ? 0 : 4 + 4 * k));
      const layout = [4 + 2 * entries.length, 4 + 4 * entries.length, ...offsets];
      const index = "table" in target ? append(layout.flatMap((size) => littleEndian(size, 2))) : undefined;
      const start = append([]);
      const head = index === undefined ? entries.length : start - index;
      append([head, ...entries].flatMap((entry) => littleEndian(typeof entry === "number" ? entry : 0, 4)));
      point(from, start);
      for (const [k, entry] of entries.entries())
        if (typeof entry === "object") write(start + 4 + 4 * k, entry);
    }
  };
  write(append([0, 0, 0, 0]), root);
  const starts = new Map(
    [...new Set(borrowed.map(({ buffer }) => buffer))].map((buffer) => [buffer, append(buffer)]),
  );
  for (const { from, buffer, at } of borrowed) point(from, (starts.get(buffer) as number) + at);
  append([]);
  return bytes;
}
