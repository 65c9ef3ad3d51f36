/** Runs one command to its end, and measures it. */
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";

const POLL_MILLISECONDS = 10;

export interface Finished {
  readonly stdout: string;
  readonly stderr: string;
  readonly milliseconds: number;
  /** Why it did not succeed. */
  readonly problem?: string;
  readonly peakBytes?: number;
}

/** The process, or the last of its descendants, which is where a compiler that runs its result does the work. Linux only. */
function peakOf(pid: number): number | undefined {
  try {
    const child = Number.parseInt(readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8"), 10);
    return child
      ? peakOf(child)
      : Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) * 1024 || undefined;
  } catch {
    return undefined;
  }
}

export function runProcess(
  [command, ...args]: readonly string[],
  seconds: number,
  pollsMemory = false,
): Promise<Finished> {
  // It makes Node read a bundle of certificates at every start.
  const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;
  const start = performance.now();
  const child = spawn(command, args, { env, stdio: ["ignore", "pipe", "pipe"] });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const)
    child[name].setEncoding("utf8").on("data", (text: string) => (output[name] += text));
  let [peakBytes, problem]: [number?, string?] = [];
  const poll = pollsMemory
    ? setInterval(
        () => (peakBytes = Math.max(peakBytes ?? 0, peakOf(child.pid ?? 0) ?? 0) || undefined),
        POLL_MILLISECONDS,
      )
    : undefined;
  const limit = setTimeout(() => {
    problem = `stopped after ${seconds} s`;
    child.kill("SIGKILL");
    // A process that it started may still hold the pipes.
    for (const stream of [child.stdout, child.stderr]) stream.destroy();
  }, seconds * 1000);
  child.on("error", (error: NodeJS.ErrnoException) => (problem = `cannot start ${command} (${error.code})`));
  return new Promise((resolve) => {
    child.on("close", (code, signal) => {
      clearInterval(poll);
      clearTimeout(limit);
      if (code !== 0) problem ??= signal ?? `exit ${code}`;
      resolve({ ...output, milliseconds: performance.now() - start, problem, peakBytes });
    });
  });
}
