/** Room to work in, and the functions of a WebAssembly module that work there. */
export interface Workspace<Kernel> {
  readonly buffer: ArrayBuffer;
  /** Undefined where WebAssembly or its SIMD is forbidden, or cannot reserve its memory. The caller must then do the work itself. */
  readonly kernel?: Kernel;
}

const modules = new Map<string, WebAssembly.Module>();

/** `compiled` is base64 of a module that imports its memory as `env.memory`. */
export function workspaceFor<Kernel>(compiled: string, bytes: number): Workspace<Kernel> {
  try {
    const module =
      modules.get(compiled) ??
      new WebAssembly.Module(Uint8Array.from(atob(compiled), (byte) => byte.charCodeAt(0)));
    modules.set(compiled, module);
    const pages = Math.ceil(bytes / 2 ** 16);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    return {
      buffer: memory.buffer,
      kernel: new WebAssembly.Instance(module, { env: { memory } }).exports as Kernel,
    };
  } catch {
    return { buffer: new ArrayBuffer(bytes) };
  }
}
