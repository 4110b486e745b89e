import type { Warning } from "@tcsurv/core";

function decoded(encoding: string, sample: Uint8Array, isWhole: boolean): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    return decoder.decode(sample, { stream: true }) + (isWhole ? decoder.decode() : "");
  } catch {
    return undefined;
  }
}

/** Whether a word could be from one of these languages, each given by its letters beyond ASCII. */
function spelledIn(...alphabets: string[]): (word: string) => boolean {
  const patterns = alphabets.map((letters) => new RegExp(`^[a-z${letters}]+$`, "i"));
  const isCased = (part: string): boolean => !/\p{Ll}(?![A-Z])\p{Lu}/u.test(part);
  return (word) =>
    word.length === 1 ||
    word
      // Punctuation and units stand beside letters in any language.
      .split(/[\s‘’“”„«»–—…´°µ®©™€·×±]|^[¿¡]|(?<=^[ck]?m)[²³]$|(?<=^n?)[ºª]$/i)
      .every((part) => part === "" || (isCased(part) && patterns.some((pattern) => pattern.test(part))));
}

/** Code pages that a detector confuses on short words, and what a word of each looks like. The first wins a tie. */
const codePages: [string, (word: string) => boolean][] = [
  [
    "windows-1252",
    spelledIn(
      "àâæçéèêëîïôœùûüÿ",
      "äöüßé",
      "áéíóúüñ",
      "áàâãçéêíóôõú",
      "àèéìíïòóùúç",
      "åæøéü",
      "åäöéšž",
      "áðéíóúýþæö",
    ),
  ],
  [
    "windows-1250",
    spelledIn("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž", "äöüß"),
  ],
  // Half-width kana are left out: the bytes of any other script read as those.
  ["shift_jis", (word) => /^[A-Z]*(?:[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]+[A-Z]*)+$/.test(word)],
];

/** The code page that leaves the smallest share of odd words, and that share. */
function likeliestPage(sample: Uint8Array, isWhole: boolean): { name: string; oddness: number } {
  const scored = codePages.map(([name, isPlausible]) => {
    const words = decoded(name, sample, isWhole)?.match(/[a-zA-Z\P{ASCII}]{1,40}/gu);
    const foreign = [...new Set(words)].filter((word) => /\P{ASCII}/u.test(word));
    return {
      name,
      oddness: words ? foreign.filter((word) => !isPlausible(word)).length / foreign.length : 2,
    };
  });
  return scored.reduce((best, next) => (next.oddness < best.oddness ? next : best));
}

/** Whole words of another script give a detector enough to go on. A few lone accents do not. */
async function otherScript(sample: Uint8Array, isWhole: boolean): Promise<string | undefined> {
  const isHigh = (i: number): boolean => sample[i] > 127;
  const high = sample.filter((_, i) => isHigh(i));
  const inRuns = sample.filter((_, i) => isHigh(i) && (isHigh(i - 1) || isHigh(i + 1))).length;
  if (inRuns <= 0.7 * high.length || new Set(high).size < 6) return undefined;
  const { analyse } = await import("chardet");
  const words = sample.filter((_, i) => isHigh(i) || isHigh(i - 1));
  return analyse(words).find(({ name }) => !/^(UTF|ASCII)/.test(name) && decoded(name, sample, isWhole))
    ?.name;
}

export async function guessEncoding(
  sample: Uint8Array,
  isWhole: boolean,
  warnings: Warning[],
): Promise<string> {
  if (decoded("utf-8", sample, isWhole) !== undefined) return "utf-8";
  // UTF-8 with a stray byte is damaged, not another encoding: it is refused when the byte is reached.
  const lenient = new TextDecoder().decode(sample);
  if ((lenient.match(/[^\p{ASCII}\ufffd]/gu)?.length ?? 0) > (lenient.match(/\ufffd/g)?.length ?? 0))
    return "utf-8";
  const { name, oddness } = likeliestPage(sample, isWhole);
  const isClear = name === "shift_jis" && oddness < 0.2;
  const encoding = (isClear ? name : await otherScript(sample, isWhole)) ?? name;
  warnings.push({
    code: "encoding",
    message: `The file is not UTF-8, and was read as ${encoding}. If names or levels look wrong, set \`encoding\`.`,
  });
  return encoding;
}
