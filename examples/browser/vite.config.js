import { defineConfig } from "vite";

export default defineConfig({
  root: import.meta.dirname,
  // Relative paths, so that dist/ can be served from any folder.
  base: "./",
  worker: { format: "es" },
  build: { modulePreload: { polyfill: false }, chunkSizeWarningLimit: 1000 },
  preview: { host: "127.0.0.1" },
  logLevel: "warn",
});
