import { vocabulary } from "./words.ts";

/** Several scales in one list, each from its least to its most. */
const degrees = [
  ...vocabulary(`none never no absent poor low mild light small short young former fair rarely sometimes intermediate
    mid medium middle moderate normal good often current yes present high severe heavy large long old always excellent`),
];

/** The number that a level such as "<=20", "20-50" or "over 50" starts at, and which side of it the level lies on. */
function placeOf(key: string): [number, number] {
  const [, side = "", number] = /^([<≤>≥]=?|under|over|[[(])? ?(-?\d*\.?\d+(?:e[+-]?\d+)?)/.exec(key) ?? [];
  return [number ? Number(number) : Infinity, /[<≤]|under/.test(side) ? -1 : Number(/[>≥]|over/.test(side))];
}

/** Levels as a person would list them: numbers and bands by size, degrees by degree, and notes in brackets last. */
export function inNaturalOrder(keys: Iterable<string>): string[] {
  const isNote = (key: string): number => Number(/^\(\D+\)$|^(other|unknown)$/.test(key));
  const all = [...keys];
  const areDegrees = all.every((key) => isNote(key) || degrees.includes(key));
  // Of the Roman numerals that stages use, only nine is out of alphabetical order.
  const spelledOut = (key: string): string => key.replace(/\bix\b/, "viiii");
  return all.sort((a, b) => {
    const [[first, firstSide], [second, secondSide]] = [a, b].map(placeOf);
    return (
      isNote(a) - isNote(b) ||
      (areDegrees ? degrees.indexOf(a) - degrees.indexOf(b) : first - second || firstSide - secondSide) ||
      spelledOut(a).localeCompare(spelledOut(b), "en", { numeric: true })
    );
  });
}
