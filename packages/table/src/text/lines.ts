import { checkLimit, limits } from "@tcsurv/dataset/internal";

export function checkLength(what: string, length: number, limit: number, line: number): void {
  if (length > limit)
    checkLimit(what, length, limit, `Look for an unclosed quote or a missing line end on line ${line}.`);
}

/** Whole lines, as many at a time as have arrived. */
export async function* inLines(text: AsyncIterable<string>): AsyncGenerator<string[]> {
  let pending = "";
  let passed = 0;
  for await (const chunk of text) {
    const lines = (pending + chunk).split("\n");
    pending = lines.pop() ?? "";
    passed += lines.length;
    yield lines;
    checkLength("characters in a row", pending.length, limits.lineLength, passed + 1);
  }
  yield [pending];
}

/** The text with its first lines emptied, so that the others keep their numbers. */
export async function* blankLines(text: AsyncIterable<string>, count: number): AsyncGenerator<string> {
  let left = count;
  for await (const chunk of text) {
    if (left === 0) {
      yield chunk;
      continue;
    }
    const lines = chunk.split("\n");
    yield lines.fill("", 0, left).join("\n");
    left = Math.max(0, left - (lines.length - 1));
  }
}
