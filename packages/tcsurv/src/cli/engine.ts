import { setFlagsFromString } from "node:v8";

// V8's settings hold for the whole process, so only the command line changes them. None changes a result.

/**
 * One fit runs hundreds of functions for a moment each, and optimising them is a third of its work unless V8 is asked
 * for less. Commands that repeat a few loops, such as `predict`, lose by it.
 */
export function optimiseSooner(): void {
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=200 --no-turbo-loop-peeling");
}

/** For a command that holds a whole file, beside which V8 would otherwise let up to three times as much garbage gather. */
export function collectGarbageSooner(): void {
  setFlagsFromString("--heap-growing-percent=15");
}
