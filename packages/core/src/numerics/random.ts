import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plusFromState } from "pure-rand/generator/xoroshiro128plus";

/** The seed of anything that is given none. */
export const defaultSeed = 1;

/** A stream of seeded random numbers. */
export interface Random {
  /** Uniform on [0, 1). */
  uniform(): number;
  /** A whole number from 0 to `bound` − 1. */
  below(bound: number): number;
  /** Standard normal. */
  normal(): number;
  /** Moves a uniform sample of `count` items (all, by default) to the front, in random order. */
  shuffle<T extends { [index: number]: unknown; length: number }>(items: T, count?: number): T;
}

/** 32-bit FNV-1a, continued from `hash`. */
export function hashText(text: string, hash = 0x811c9dc5): number {
  let state = hash | 0;
  for (let i = 0; i < text.length; i++) state = Math.imul(state ^ text.charCodeAt(i), 0x01000193);
  return state >>> 0;
}

/** A seed for one named piece of work, so that no result depends on the order in which work is done. */
export function deriveSeed(seed: number, ...identity: (string | number)[]): number {
  // FNV mixes its last characters poorly.
  return mixed(hashText(JSON.stringify([seed, ...identity])));
}

/** Two multiply-and-shift rounds, after which every bit of the input bears on every bit of the output. */
function mixed(bits: number): number {
  let hash = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/** Uniform on (0, 1), and fixed by a seed and an index. */
export function uniformOf(seed: number, index: number): number {
  return (mixed(mixed(index) ^ seed) + 0.5) / 2 ** 32;
}

/** The same seed gives the same numbers on every host. */
export function createRandom(seed: number): Random {
  // Every word of the state is hashed: streams from neighbouring seeds would otherwise start alike.
  const generator = xoroshiro128plusFromState([0, 1, 2, 3].map((word) => deriveSeed(seed, word) | 0));
  const uniform = (): number => uniformFloat64(generator);
  const below = (bound: number): number => Math.floor(uniform() * bound);
  return {
    uniform,
    below,
    normal: () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform()),
    shuffle(items, count = items.length) {
      for (let i = 0; i < count; i++) {
        const j = i + below(items.length - i);
        const item = items[j];
        items[j] = items[i];
        items[i] = item;
      }
      return items;
    },
  };
}
