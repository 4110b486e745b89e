import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";

// What Linux allows this process. Elsewhere these files are absent, and there is no limit to find.

export type FileReader = (path: string) => string;

function readIfThere(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** Each thread holds its own working copies, so memory sets the limit before cores do. */
export const defaultThreads = (): number =>
  Math.max(1, Math.min(8, availableParallelism(), coreQuota(), threadsThatFit()));

/** A container's share of the processors, which Node 20 does not look at. The tightest of the process's group and those above it holds. */
export function coreQuota(read: FileReader = readIfThere): number {
  const group = (/^0::\/(.*)$/m.exec(read("/proc/self/cgroup"))?.[1] ?? "").split("/");
  const quotas = [
    ...["", ...group].map((_, depth) =>
      read(`/sys/fs/cgroup/${[...group.slice(0, depth), "cpu.max"].join("/")}`).split(" "),
    ),
    ["quota", "period"].map((part) => read(`/sys/fs/cgroup/cpu/cpu.cfs_${part}_us`)),
  ];
  return Math.min(
    ...quotas.map(([quota, period]) =>
      Number(quota) > 0 && Number(period) > 0 ? Math.ceil(Number(quota) / Number(period)) : Infinity,
    ),
  );
}

/** Beside its heap, a thread reserves this much address space for code and stacks. Failing to get it ends the whole process. */
const bytesPerThread = 900e6;

/** Under `ulimit -v`. */
export function threadsThatFit(read: FileReader = readIfThere): number {
  const limit = Number(/^Max address space +(\d+)/m.exec(read("/proc/self/limits"))?.[1] ?? Infinity);
  const used = 1024 * Number(/^VmSize:\s+(\d+)/m.exec(read("/proc/self/status"))?.[1] ?? 0);
  return Math.max(0, Math.floor((limit - used) / bytesPerThread));
}
