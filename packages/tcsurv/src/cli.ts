import { version } from "../package.json" with { type: "json" };

/** Runs the command line. The status is 0 when done, 2 for bad input or usage, and 1 for a fault of ours. */
export async function main(args: readonly string[]): Promise<number> {
  // Scripts ask this to see whether tcsurv is there, and it needs nothing loaded.
  if (args.join() !== "--version") return (await import("./cli/program.ts")).runProgram(args, version);
  console.log(version);
  return 0;
}
