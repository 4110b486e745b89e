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
  Math.max(1, Math.min(8, availableParallelism(), coreQuota(), memoryQuota(), threadsThatFit()));

/** The folders of the process's control group and of those above it, in version 2 and for a `controller` of version 1. */
function groupFolders(controller: "cpu" | "memory", read: FileReader): string[] {
  const groups = read("/proc/self/cgroup");
  const mounts = read("/proc/self/mountinfo");
  const named = `(?:[^:\\s]*,)?${controller}(?:,[^:\\s]*)?`;
  const versions = [
    { controllers: "", system: "cgroup2 .*", usual: "/sys/fs/cgroup" },
    { controllers: named, system: `cgroup \\S+ ${named}`, usual: `/sys/fs/cgroup/${controller}` },
  ];
  return versions.flatMap(({ controllers, system, usual }) => {
    const group = new RegExp(`^\\d+:${controllers}:(.*)$`, "m").exec(groups)?.[1] ?? "";
    const [, root = "/", folder = usual] =
      new RegExp(`^\\S+ \\S+ \\S+ (\\S+) (\\S+) .* - ${system}$`, "m").exec(mounts) ?? [];
    // A container often has its own group mounted as if it were the top.
    const names = (group.startsWith(root) ? group.slice(root.length) : "").split("/").filter(Boolean);
    return ["", ...names].map((_, depth) => [folder, ...names.slice(0, depth)].join("/"));
  });
}

/** A file that is absent, or says "max" or −1, sets no limit. */
const tightest = (limits: readonly number[]): number => Math.min(...limits.filter((limit) => limit > 0));

/** A container's share of the processors, which Node 20 does not look at. */
export function coreQuota(read: FileReader = readIfThere): number {
  const quotas = groupFolders("cpu", read).flatMap((folder) => [
    read(`${folder}/cpu.max`).split(" "),
    ["quota", "period"].map((part) => read(`${folder}/cpu.cfs_${part}_us`)),
  ]);
  return Math.ceil(tightest(quotas.map(([quota, period]) => Number(quota) / Number(period))));
}

/** What a thread adds to the peak of a large fit, with its share of the main one's. */
const memoryPerThread = 400e6;

/** How many threads a container's memory has room for. Passing its limit ends the whole process. */
export function memoryQuota(read: FileReader = readIfThere): number {
  const limits = groupFolders("memory", read).flatMap((folder) =>
    ["memory.max", "memory.limit_in_bytes"].map((file) => Number(read(`${folder}/${file}`))),
  );
  return Math.floor(tightest(limits) / memoryPerThread);
}

/** Beside its heap, a thread reserves this much address space for code and stacks. Failing to get it ends the whole process. */
const bytesPerThread = 900e6;

/** Under `ulimit -v`. */
export function threadsThatFit(read: FileReader = readIfThere): number {
  const limit = Number(/^Max address space +(\d+)/m.exec(read("/proc/self/limits"))?.[1] ?? Infinity);
  const used = 1024 * Number(/^VmSize:\s+(\d+)/m.exec(read("/proc/self/status"))?.[1] ?? 0);
  return Math.max(0, Math.floor((limit - used) / bytesPerThread));
}
