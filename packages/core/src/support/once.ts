/** Does the work when its result is first asked for, and then lets go of all that it needed. */
export function once<T>(given: () => T): () => T {
  let work: (() => T) | undefined = given;
  let result: T;
  return () => {
    if (work) {
      result = work();
      work = undefined;
    }
    return result;
  };
}

/** Adds a property that is worked out when it is first read. */
export function withLazy<Known extends object, Key extends string, T>(
  known: Known,
  key: Key,
  work: () => T,
): Known & Record<Key, T> {
  let get = once(work);
  const set = (value: T): void => {
    get = () => value;
  };
  return Object.defineProperty(known, key, {
    get: () => get(),
    set,
    enumerable: true,
    configurable: true,
  }) as Known & Record<Key, T>;
}
