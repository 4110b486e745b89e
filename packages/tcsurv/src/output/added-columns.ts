import { keyOf } from "@tcsurv/dataset/internal";

/** The header of the input's columns and then the added ones. An input whose name is taken gets the prefix "input_". */
export function headerWith(
  names: readonly string[],
  added: readonly string[],
): { header: string[]; renamed: string[] } {
  const addedKeys = added.map(keyOf);
  const taken = new Set([...names.map(keyOf), ...addedKeys]);
  const renamed = names.filter((name) => addedKeys.includes(keyOf(name)));
  const distinct = (name: string): string => (taken.has(keyOf(name)) ? distinct(`input_${name}`) : name);
  return {
    header: [...names.map((name) => (renamed.includes(name) ? distinct(name) : name)), ...added],
    renamed,
  };
}
