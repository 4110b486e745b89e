/** A user's text inside a message: in quotes, on one line, and of bounded length. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}...` : text);
}

/** "a, b and c", or "a, b, c and 4 more". */
export function listed(items: readonly string[], most = 6): string {
  const shown = items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}`;
}

/** "2,000". */
export function withCommas(count: number): string {
  // Loading the locale takes a tenth of a short command's time.
  return Number.isSafeInteger(count)
    ? String(count).replace(/\B(?=(\d{3})+$)/g, ",")
    : count.toLocaleString("en-US");
}

/** "1 row", "2,000 rows". */
export function counted(count: number, noun: string): string {
  return `${withCommas(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** A share as a percentage: to fixed decimals if given, otherwise exactly. */
export function percent(share: number, decimals?: number): string {
  return `${decimals === undefined ? Number((100 * share).toPrecision(10)) : (100 * share).toFixed(decimals)}%`;
}

/** A number for people to read: four significant digits, and never fewer than its whole part. */
export function rounded(value: number): string {
  return String(Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(4)));
}

/** To some significant digits, and never past the whole part. A lower bound goes down (−1) and an upper one up (1). */
export function roundedTowards(direction: -1 | 0 | 1, value: number, digits: number): number {
  if (Number.isInteger(value) || !Number.isFinite(value)) return value;
  const decimals = Math.min(100, Math.max(0, digits - 1 - Math.floor(Math.log10(Math.abs(value)))));
  const nearest = Number(value.toFixed(decimals));
  return direction * (nearest - value) >= 0
    ? nearest
    : Number((nearest + direction * 10 ** -decimals).toFixed(decimals));
}

/** Such as "20 to 100" for 24 and 93. A column's ends are single rows' cells, so they are rounded outwards. */
export function looseRange(min: number, max: number): string {
  const step = 10 ** Math.floor(Math.log10(max - min || Math.abs(max) || 1));
  const inSteps = (value: number): number => Number((value / step).toPrecision(15));
  const ends = [Math.floor(inSteps(min)), Math.ceil(inSteps(max))];
  return ends.map((steps) => Number((steps * step).toPrecision(15))).join(" to ");
}

/** A message with its options under other names, such as flags or the labels of a form. The user's own text is left alone. */
export function renameOptions(text: string, nameOf: (option: string) => string | undefined): string {
  return text.replace(
    /"(?:[^"\\\n]|\\.)*"|`(\w+)`/g,
    (whole, option?: string) => (option && nameOf(option)) || whole,
  );
}

export const flagFor = (option: string): string =>
  `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** A name for a table, cut in the middle if it is long, since names that differ often do so at their ends. */
export function shortened(name: string): string {
  const characters = [...name];
  return characters.length > 40
    ? `${characters.slice(0, 25).join("")}…${characters.slice(-14).join("")}`
    : name;
}
