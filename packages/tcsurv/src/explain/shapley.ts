import { createRandom, range } from "@tcsurv/core/numerics";

/** Gives the value of each coalition. Each has a 1 for the players that are in it. */
export type Game = (coalitions: readonly Uint8Array[]) => Float64Array;

/** Up to this many players, every coalition is valued. Beyond it, about as many coalitions are sampled. */
const mostExact = 10;
const fewestOrders = 16;

/** Each player's share of the difference between all and none. One that never changes the value gets exactly 0. */
export function shapleyValues(players: number, game: Game, seed: number): Float64Array {
  return players <= mostExact ? exactly(players, game) : bySampling(players, game, seed);
}

function exactly(players: number, game: Game): Float64Array {
  const coalitions = Array.from(range(2 ** players), (bits) =>
    new Uint8Array(players).map((_, j) => (bits >> j) & 1),
  );
  const values = game(coalitions);
  // The chance that exactly a given set of k others comes first, in a random order.
  const chances = [1 / players];
  for (let k = 1; k < players; k++) chances[k] = (chances[k - 1] * k) / (players - k);
  const shares = new Float64Array(players);
  coalitions.forEach((members, bits) => {
    const chance = chances[members.reduce((size, member) => size + member, 0)];
    for (let j = 0; j < players; j++)
      if (!members[j]) shares[j] += chance * (values[bits | (1 << j)] - values[bits]);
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
    for (const order of [forwards, forwards.toReversed()]) {
      const coalitions = [new Uint8Array(players)];
      for (const j of order) coalitions.push(coalitions[coalitions.length - 1].with(j, 1));
      const values = game(coalitions);
      for (let i = 0; i < players; i++) shares[order[i]] += (values[i + 1] - values[i]) / (2 * pairs);
    }
  }
  return shares;
}
