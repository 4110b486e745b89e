const durationType = 18;
const ticksInDay = [86_400, 86_400e3, 86_400e6, 86_400e9];

/**
 * Parquet has no durations. Arrow, pandas and Polars write them as plain integers, and keep the unit in an Arrow
 * schema: a FlatBuffer in base 64. This gives the ticks in a day of each such column, by its name.
 */
export function durationTicks(encodedSchema: string): Map<string, number> {
  const bytes = Uint8Array.from(atob(encodedSchema), (character) => character.charCodeAt(0));
  const view = new DataView(bytes.buffer);
  const follow = (at: number): number => at + view.getUint32(at, true);
  /** Where a table keeps its entry number `slot`, or 0 if that has its default. */
  const entry = (table: number, slot: number): number => {
    const index = table - view.getInt32(table, true);
    const offset =
      4 + 2 * slot < view.getUint16(index, true) ? view.getUint16(index + 4 + 2 * slot, true) : 0;
    return offset && table + offset;
  };

  // The message's length comes first, after a marker in all but the oldest files.
  const message = follow(view.getInt32(0) === -1 ? 8 : 4);
  const fields = follow(entry(follow(entry(message, 2)), 1));
  const ticks = new Map<string, number>();
  for (let k = 0; k < view.getUint32(fields, true); k++) {
    const field = follow(fields + 4 + 4 * k);
    if (bytes[entry(field, 2)] !== durationType) continue;
    const name = follow(entry(field, 0));
    const unit = entry(follow(entry(field, 3)), 0);
    ticks.set(
      new TextDecoder().decode(bytes.subarray(name + 4, name + 4 + view.getUint32(name, true))),
      ticksInDay[unit ? view.getUint16(unit, true) : 1],
    );
  }
  return ticks;
}
