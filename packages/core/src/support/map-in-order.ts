/** Results in the order of the items, with at most `ahead` of them under way or waiting. */
export async function* mapInOrder<Item, Result>(
  items: readonly Item[],
  ahead: number,
  work: (item: Item) => Promise<Result>,
): AsyncGenerator<[Item, Result]> {
  const pending: Promise<Result>[] = [];
  let started = 0;
  for (const item of items) {
    while (pending.length < ahead && started < items.length) {
      const result = work(items[started++]);
      // A failure is reported when its turn comes, not as an unhandled rejection before.
      result.catch(() => {});
      pending.push(result);
    }
    yield [item, await (pending.shift() as Promise<Result>)];
  }
}
