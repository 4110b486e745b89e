import { TcsurvError, type Warning } from "@tcsurv/core";
import { quoted } from "@tcsurv/core/support";
import { checkLimit, limits } from "@tcsurv/dataset/internal";
import { chunkSize, joinBytes, peek } from "../streams.ts";
import { guessEncoding } from "./code-pages.ts";

/** Decodes bytes, with every kind of line end turned into "\n". */
export async function* decodeText(
  bytes: AsyncIterable<Uint8Array>,
  encoding: string | undefined,
  warnings: Warning[],
): AsyncGenerator<string> {
  let afterReturn = false;
  let blank = 0;
  for await (const text of decode(bytes, encoding, warnings)) {
    if (text.includes("\0")) {
      throw new TcsurvError(
        "bad-file",
        "This is not a text file, nor in another format that tcsurv knows. Save the data as CSV, or set `encoding`.",
      );
    }
    blank = /[^\s,;|"]/.test(text) ? 0 : blank + text.length;
    checkLimit("characters of empty lines in a row", blank, 4 * limits.lineLength, "Remove them.");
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

  const decodeStrictly = decoderFor(encoding);
  for await (const chunk of rest) yield decodeStrictly(chunk);
  yield decodeStrictly();
}

async function* prepend(first: Uint8Array, rest: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  yield first;
  yield* rest;
}

/** Decodes chunks in turn. A call with none ends the text. */
export function decoderFor(encoding: string): (chunk?: Uint8Array) => string {
  const decoder = strictDecoder(encoding);
  return (chunk) => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch (cause) {
      const message = `The file is not valid ${decoder.encoding} throughout. Set \`encoding\`, for example to windows-1252, or save it again as UTF-8.`;
      throw new TcsurvError("bad-file", message, { cause });
    }
  };
}

function strictDecoder(encoding: string): TextDecoder {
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
