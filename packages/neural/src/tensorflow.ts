import { TcsurvError } from "@tcsurv/core";
import type * as core from "@tensorflow/tfjs-core";

export type TensorFlow = typeof core;

let loading: Promise<TensorFlow> | undefined;

/** TensorFlow.js with a back end ready. Loaded on first use. */
export function loadTensorFlow(): Promise<TensorFlow> {
  loading ??= load().catch((cause) => {
    loading = undefined;
    throw new TcsurvError(
      "missing-dependency",
      "The neural learner trains with TensorFlow.js, which could not be loaded or does not work here. Run: npm install @tensorflow/tfjs-core @tensorflow/tfjs-backend-wasm",
      { cause },
    );
  });
  return loading;
}

/** These need files beside their code, so the name is a variable that bundlers leave alone. */
const unbundled = (name: string): Promise<unknown> => import(/* @vite-ignore */ name);

/** With `catch` on the import itself, a bundler builds even where the package is not installed. */
const absent = (cause: unknown): Promise<never> => Promise.reject(cause);

async function load(): Promise<TensorFlow> {
  const module: TensorFlow & { default?: TensorFlow } = await import("@tensorflow/tfjs-core").catch(absent);
  const tf = module.default ?? module;
  // The choice of back end is shared by the whole program, so a host's own is used as it is.
  if (Object.keys(tf.engine().registryFactory).length > 0) await check(tf);
  else {
    const attempt = (start: () => Promise<unknown>): Promise<void> => start().then(() => check(tf));
    const orElse = (start: () => Promise<unknown>) => (): Promise<void> => {
      // tfjs-node brings the plain JavaScript back end with it.
      for (const name of ["tensorflow", "wasm"]) if (tf.findBackendFactory(name)) tf.removeBackend(name);
      return attempt(start);
    };
    await attempt(() => unbundled("@tensorflow/tfjs-node"))
      .catch(orElse(() => startWebAssembly(tf)))
      .catch(orElse(() => import("@tensorflow/tfjs-backend-cpu").catch(absent)));
  }
  return tf;
}

/** A back end can load and then fail at its first operation, as tfjs-node 4.22 does on Node 26. */
async function check(tf: TensorFlow): Promise<void> {
  await tf.ready();
  const square = tf.tidy(() => {
    const row = tf.tensor2d([[1, 2]]);
    return tf.sum(tf.relu(tf.matMul(row, row, false, true)), 0).dataSync()[0];
  });
  if (square !== 5) throw new Error(`The back end ${tf.getBackend()} gives wrong results.`);
}

type Listener = (...args: unknown[]) => void;

interface Process {
  listeners(event: string): Listener[];
  off(event: string, listener: Listener): void;
}

/** In Node, starting this back end adds handlers that make every stray error of the host fatal. They are removed. */
async function startWebAssembly(tf: TensorFlow): Promise<void> {
  const { process } = globalThis as { process?: Process };
  const events = ["uncaughtException", "unhandledRejection"];
  const before = events.flatMap((event) => process?.listeners(event));
  await unbundled("@tensorflow/tfjs-backend-wasm");
  const hasStarted = await tf.setBackend("wasm");
  for (const event of events) {
    for (const listener of process?.listeners(event) ?? []) {
      const rethrows = /^function ?\((\w+)\).{0,70}throw \1\b/s.test(String(listener));
      if (rethrows && !before.includes(listener)) process?.off(event, listener);
    }
  }
  if (!hasStarted) throw new Error("The WebAssembly back end did not start.");
}
