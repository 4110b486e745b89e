/**
 * Through the parent folder, so that it is found both from the sources and from the build. In an application's bundle
 * this leads elsewhere, or throws; the name is one that the application's own files will not have.
 */
export const workerFile = (): URL => new URL("../dist/tcsurv-worker.js", import.meta.url);
