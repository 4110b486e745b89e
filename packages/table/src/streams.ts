import { TcsurvError } from "@tcsurv/core";

/** Reads ahead by at least `size`, unless the source ends first. `all` then gives the whole source, head included. */
export async function peek<Chunk extends { length: number }>(
  source: AsyncIterable<Chunk>,
  size: number,
): Promise<{ head: Chunk[]; isWhole: boolean; all: AsyncIterable<Chunk> }> {
  const iterator = source[Symbol.asyncIterator]();
  const head: Chunk[] = [];
  let isWhole = false;
  for (let length = 0; length < size && !isWhole; ) {
    const next = await iterator.next();
    if (next.done) isWhole = true;
    else length += head[head.push(next.value) - 1].length;
  }
  async function* all(): AsyncGenerator<Chunk> {
    try {
      yield* head;
      if (!isWhole) yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { head, isWhole, all: all() };
}

export function joinBytes(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(chunks.reduce((total, { length }) => total + length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    joined.set(chunk, offset);
    offset += chunk.length;
  }
  return joined;
}

export const chunkSize = 65_536;

/** The same bytes in small pieces, so that no later step holds much at once. */
export async function* inChunks(
  source: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  for await (const bytes of source) {
    for (let start = 0; start < bytes.length; start += chunkSize)
      yield bytes.subarray(start, start + chunkSize);
  }
}

export const isGzip = ([first, second]: Uint8Array): boolean => first === 0x1f && second === 0x8b;

/** Browsers and later versions of Node refuse a file of several members, as appending makes, but Node's zlib reads it. */
function gzipStream(): Pick<DecompressionStream, "readable" | "writable"> {
  const host = globalThis.process;
  if (!host?.getBuiltinModule) return new DecompressionStream("gzip");
  const { Duplex } = host.getBuiltinModule("node:stream");
  return Duplex.toWeb(host.getBuiltinModule("node:zlib").createGunzip()) as unknown as DecompressionStream;
}

export async function* gunzip(source: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const { readable, writable } = gzipStream();
  const reader = readable.getReader();
  const writer = writable.getWriter();
  const feed = async (): Promise<void> => {
    for await (const chunk of source) await writer.write(chunk as Uint8Array<ArrayBuffer>);
    await writer.close();
  };
  // A failure on either side reaches the reader, and is reported there.
  feed().catch((error) => writer.abort(error).catch(() => {}));
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } catch (cause) {
    if (cause instanceof TcsurvError) throw cause;
    throw new TcsurvError(
      "bad-file",
      "The gzip data is damaged or cut short. Copy or compress the file again.",
      { cause },
    );
  } finally {
    await reader.cancel().catch(() => {});
  }
}
