import type { Command, Option } from "commander";

/**
 * Puts the few flags that most users need first in `--help`, in the order given and under a heading of their own.
 * Call it once all the flags are there. The names are those in code, such as "eventValue".
 */
export function leadWith(command: Command, heading: string, names: readonly string[]): Command {
  const leading = names.map((name) => {
    const option = command.options.find((one) => one.attributeName() === name);
    if (!option) throw new Error(`tcsurv ${command.name()} has no option ${name}.`);
    return option.helpGroup(heading);
  });
  // Commander lists groups and flags in the order of this array.
  const options = command.options as Option[];
  options.splice(0, options.length, ...leading, ...options.filter((option) => !leading.includes(option)));
  return command;
}
