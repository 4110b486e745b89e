import { createRandom, order, range } from "@tcsurv/core/numerics";

/** Gives the value of each of `count` coalitions. */
export type Game = (count: number, isIn: (coalition: number, player: number) => boolean) => Float64Array;

/** Up to this many players, every coalition is valued. Beyond it, about as many coalitions are sampled. */
const mostExact = 10;
const fewestOrders = 16;

/** Each player's share of the difference between all and none. One that never changes the value gets exactly 0. */
export function shapleyValues(players: number, game: Game, seed: number): Float64Array {
  return players <= mostExact ? exactly(players, game) : bySampling(players, game, seed);
}

function exactly(players: number, game: Game): Float64Array {
  const isIn = (bits: number, j: number): boolean => ((bits >> j) & 1) === 1;
  const values = game(2 ** players, isIn);
  // The chance that exactly a given set of k others comes first, in a random order.
  const chances = [1 / players];
  for (let k = 1; k < players; k++) chances[k] = (chances[k - 1] * k) / (players - k);
  const shares = new Float64Array(players);
  values.forEach((value, bits) => {
    const outsiders = range(players).filter((j) => !isIn(bits, j));
    for (const j of outsiders)
      shares[j] += chances[players - outsiders.length] * (values[bits | (1 << j)] - value);
  });
  return shares;
}

/** Each order is also taken backwards, which is exact for effects of one or two players. */
function bySampling(players: number, game: Game, seed: number): Float64Array {
  const random = createRandom(seed);
  const pairs = Math.ceil(Math.max(fewestOrders, 2 ** mostExact / players) / 2);
  const shares = new Float64Array(players);
  for (let pair = 0; pair < pairs; pair++) {
    const forwards = random.shuffle(range(players));
    for (const arrivals of [forwards, forwards.toReversed()]) {
      const places = order(arrivals);
      const values = game(players + 1, (size, j) => places[j] < size);
      for (let i = 0; i < players; i++) shares[arrivals[i]] += (values[i + 1] - values[i]) / (2 * pairs);
    }
  }
  return shares;
}
