import { TcsurvError, type Warning } from "@tcsurv/core";
import { quoted } from "@tcsurv/core/support";
import { chunkSize, joinBytes, peek } from "./streams.ts";

/** Decodes bytes, with every kind of line end turned into "\n". */
export async function* decodeText(
  bytes: AsyncIterable<Uint8Array>,
  encoding: string | undefined,
  warnings: Warning[],
): AsyncGenerator<string> {
  let afterReturn = false;
  for await (const text of decode(bytes, encoding, warnings)) {
    if (text.includes("\0")) {
      throw new TcsurvError(
        "bad-file",
        "This is not a text file or an .xlsx workbook. Save the data as CSV, or set `encoding`.",
      );
    }
    if (text === "") continue;
    yield (afterReturn && text[0] === "\n" ? text.slice(1) : text).replace(/\r\n?/g, "\n");
    afterReturn = text.endsWith("\r");
  }
}

async function* decode(
  source: AsyncIterable<Uint8Array>,
  given: string | undefined,
  warnings: Warning[],
): AsyncGenerator<string> {
  const { head, all } = await peek(source, 4);
  let encoding = given ?? utf16Of(joinBytes(head));
  const chunks = all[Symbol.asyncIterator]();
  let rest: AsyncIterable<Uint8Array> = { [Symbol.asyncIterator]: () => chunks };
  // ASCII reads the same in all the others, so the choice waits for the first byte that is not.
  const ascii = new TextDecoder();
  while (encoding === undefined) {
    const next = await chunks.next();
    if (next.done) return;
    const text = ascii.decode(next.value);
    if (text.length === next.value.length && !text.includes("\ufffd")) {
      yield text;
      continue;
    }
    const ahead = await peek(prepend(next.value, rest), 2 * chunkSize);
    encoding = await guessEncoding(joinBytes(ahead.head), ahead.isWhole, warnings);
    rest = ahead.all;
  }

  const decoder = decoderFor(encoding);
  const checked = (chunk?: Uint8Array): string => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch (cause) {
      const message = `The file is not valid ${decoder.encoding} throughout. Set \`encoding\`, for example to windows-1252, or save it again as UTF-8.`;
      throw new TcsurvError("bad-file", message, { cause });
    }
  };
  for await (const chunk of rest) yield checked(chunk);
  yield checked();
}

async function* prepend(first: Uint8Array, rest: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  yield first;
  yield* rest;
}

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new TcsurvError(
      "bad-option",
      `\`encoding\` must be a name such as utf-8 or windows-1252, but it is ${quoted(encoding)}.`,
    );
  }
}

/** By its byte-order mark, or by the zero half of its first two letters. */
function utf16Of([a, b, c, d]: Uint8Array): string | undefined {
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return "utf-16be";
  return undefined;
}

function canDecode(encoding: string, sample: Uint8Array, isWhole: boolean): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(sample, { stream: !isWhole });
    return true;
  } catch {
    return false;
  }
}

async function guessEncoding(sample: Uint8Array, isWhole: boolean, warnings: Warning[]): Promise<string> {
  if (canDecode("utf-8", sample, isWhole)) return "utf-8";
  // UTF-8 with a stray byte is damaged, not another encoding: it is refused when the byte is reached.
  const lenient = new TextDecoder().decode(sample);
  if ((lenient.match(/[^\p{ASCII}\ufffd]/gu)?.length ?? 0) > (lenient.match(/\ufffd/g)?.length ?? 0))
    return "utf-8";
  const isHigh = (i: number): boolean => sample[i] > 127;
  const high = sample.filter((_, i) => isHigh(i));
  const inRuns = sample.filter((_, i) => isHigh(i) && (isHigh(i - 1) || isHigh(i + 1))).length;
  let encoding = "windows-1252";
  // A few lone accents give a detector nothing to go on; whole words of another script do.
  if (inRuns > 0.7 * high.length && new Set(high).size >= 6) {
    const { analyse } = await import("chardet");
    const words = sample.filter((_, i) => isHigh(i) || isHigh(i - 1));
    encoding =
      analyse(words).find(({ name }) => !/^(UTF|ASCII)/.test(name) && canDecode(name, sample, isWhole))
        ?.name ?? encoding;
  }
  warnings.push({
    code: "encoding",
    message: `The file is not UTF-8, and was read as ${encoding}. If names or levels look wrong, set \`encoding\`.`,
  });
  return encoding;
}
