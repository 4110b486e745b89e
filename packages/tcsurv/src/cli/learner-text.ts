import { type Learner, TcsurvError } from "@tcsurv/core";
import { quoted } from "@tcsurv/core/support";
import { build, type Description, learnerFactories, partFactories } from "../catalogue.ts";

/**
 * Learners from text such as `cox, forest(trees=500), screened(gam, lassoScreener)`, or from JSON: a list
 * of such texts and of objects such as `{ "kind": "forest", "trees": 500 }`.
 */
export function learnersFrom(
  given: unknown,
  factories: typeof learnerFactories = learnerFactories,
): Learner[] | undefined {
  if (given === undefined) return undefined;
  return [given]
    .flat()
    .flatMap(descriptionsOf)
    .map((description) => build(description, factories) as Learner);
}

function descriptionsOf(given: unknown): Description[] {
  if (typeof given === "string") return parse(given);
  const { kind, ...options } = { ...(given as object) } as Record<string, unknown>;
  if (typeof kind !== "string") {
    throw new TcsurvError(
      "bad-option",
      'A learner must be a name, or an object with a "kind", such as { "kind": "forest", "trees": 500 }.',
    );
  }
  const entries = Object.entries(options).map(([key, value]) => [
    key,
    partFactories.has(key) ? descriptionsOf(value)[0] : value,
  ]);
  return [{ kind, options: Object.fromEntries(entries) }];
}

function parse(text: string): Description[] {
  const tokens: string[] = text.match(/[()[\],=]|[^\s()[\],=]+/g) ?? [];
  const fail = (): never => {
    throw new TcsurvError(
      "bad-option",
      `The learners ${quoted(text)} cannot be read. Write them as in "cox,forest(trees=500),screened(gam,lassoScreener)".`,
    );
  };
  // More is never meant, and nested so deep would exhaust the stack.
  if (tokens.length > 2000) fail();
  const take = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined;
  const word = (): string => (/^[^()[\],=]/.test(tokens[0] ?? "") ? (tokens.shift() as string) : fail());
  const listUntil = <Item>(close: string, item: (index: number) => Item): Item[] => {
    const items: Item[] = [];
    while (!take(close)) {
      if (items.length > 0 && !take(",")) fail();
      items.push(item(items.length));
    }
    return items;
  };
  const value = (): unknown => {
    if (take("[")) return listUntil("]", value);
    const given = word();
    if (given === "true" || given === "false") return given === "true";
    return Number.isNaN(Number(given)) ? given.replace(/^["']|["']$/g, "") : Number(given);
  };
  const description = (): Description => {
    const kind = word();
    const option = (index: number): [string, unknown] => {
      const key =
        tokens[1] === "="
          ? tokens.splice(0, 2)[0]
          : ((kind === "screened" ? ["learner", "screener"][index] : undefined) ?? fail());
      return [key, partFactories.has(key) ? description() : value()];
    };
    return { kind, options: take("(") ? Object.fromEntries(listUntil(")", option)) : {} };
  };
  tokens.push(")");
  const descriptions = listUntil(")", description);
  return descriptions.length > 0 && tokens.length === 0 ? descriptions : fail();
}
