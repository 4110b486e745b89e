/** Through the parent folder, so that it is found both from the sources and from the build. */
export const workerFile: URL = new URL("../dist/worker.js", import.meta.url);
