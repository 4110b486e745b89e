import { type Command, InvalidArgumentError } from "commander";
import type { Terminal } from "./terminal.ts";

/**
 * Commander takes whatever follows a flag as its value, and lets a later value replace an earlier one. The first is
 * refused here, and the second is said.
 */
export function guardValues(command: Command, args: readonly string[], terminal: Terminal): void {
  for (const option of command.options.filter(({ required }) => required)) {
    const { parseArg = (text: string): unknown => text, long } = option;
    let earlier: string | undefined;
    option.argParser((text: string, before: unknown) => {
      if (/^--[a-z]/.test(text) && !args.includes(`${long}=${text}`))
        throw new InvalidArgumentError(`It looks like a flag. Give a value first, or write ${long}=${text}.`);
      const value = parseArg(text, before);
      if (earlier !== undefined && earlier !== text && typeof value !== "object")
        terminal.remark(`warning: ${long} is given twice, and ${JSON.stringify(earlier)} is ignored.`);
      earlier = text;
      return value;
    });
  }
}
