import type { SharedModel } from "./messages.ts";

type Shareable = Float64Array | Int32Array | Uint8Array;

function sharedCopy<T extends Shareable>(array: T): T {
  const copy = new (array.constructor as new (buffer: SharedArrayBuffer) => T)(
    new SharedArrayBuffer(array.byteLength),
  );
  copy.set(array);
  return copy;
}

/** Copies each array and model into shared memory once, however many tasks use it. */
export class SharedMemory {
  private readonly arrays = new WeakMap<Shareable, Shareable>();
  private readonly models = new WeakMap<object, SharedModel>();
  private nextId = 0;

  /** A plain object with every typed array in it shared. */
  share<T>(value: T): T {
    if (ArrayBuffer.isView(value)) {
      const array = value as unknown as Shareable;
      if (!this.arrays.has(array)) this.arrays.set(array, sharedCopy(array));
      return this.arrays.get(array) as T;
    }
    if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, this.share(part)])) as T;
  }

  shareModel(model: object): SharedModel {
    const shared = this.models.get(model) ?? {
      id: this.nextId++,
      bytes: sharedCopy(new TextEncoder().encode(JSON.stringify(model))),
    };
    this.models.set(model, shared);
    return shared;
  }
}
