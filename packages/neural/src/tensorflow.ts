import { TcsurvError } from "@tcsurv/core";
import type * as core from "@tensorflow/tfjs-core";

export type TensorFlow = typeof core;

let loading: Promise<TensorFlow> | undefined;

/** The native back end if the user has installed it, otherwise WebAssembly. Loaded on first use. */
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

/** The name is a variable so that bundlers leave these optional packages alone. */
async function optional(name: string): Promise<TensorFlow> {
  const module = await import(/* @vite-ignore */ name);
  return module.default ?? module;
}

async function load(): Promise<TensorFlow> {
  const native = await optional("@tensorflow/tfjs-node").catch(() => undefined);
  if (native) return native;
  const tf = await optional("@tensorflow/tfjs-core");
  await optional("@tensorflow/tfjs-backend-wasm");
  if (!(await tf.setBackend("wasm"))) throw new Error("The WebAssembly back end did not start.");
  return tf;
}
