/** The words of a name such as "patient_id", "patientID" or "Größe", in lower case and without accents. */
export function wordsOf(name: string): string[] {
  const plain = name.normalize("NFD").replace(/\p{M}/gu, "");
  return (
    plain
      .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
      .toLowerCase()
      .match(/\p{L}+/gu) ?? []
  );
}

/** A set of words, from a text that lists them. */
export const vocabulary = (words: string): ReadonlySet<string> => new Set(words.trim().split(/\s+/));
