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
      "The neural learner trains with TensorFlow.js, which could not be loaded. Run: npm install @tensorflow/tfjs-core @tensorflow/tfjs-backend-wasm",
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
  if (Object.keys(tf.engine().registryFactory).length === 0) {
    await unbundled("@tensorflow/tfjs-node")
      .catch(() => startWebAssembly(tf))
      .catch(() => import("@tensorflow/tfjs-backend-cpu").catch(absent));
  }
  await tf.ready();
  return tf;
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
