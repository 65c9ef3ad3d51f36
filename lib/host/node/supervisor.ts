/**
 * The main thread. It runs no Loft code, so its event loop stays free: it owns the other threads,
 * answers signals, and ends the process when any of them dies.
 */
import { createRequire } from "node:module";
import { join } from "node:path";
import { type MessagePort, Worker } from "node:worker_threads";
import type { CallLine } from "./calls.js";
import { SharedOutput, writeFully } from "./output.js";
import { packageRoot } from "./package-root.js";

/** A larger stack allows deeper recursion, but makes a runaway one slower to fail. */
export const THREAD_LIMITS = { stackSizeMb: 128, maxYoungGenerationSizeMb: 96 };
const FLUSH_MILLISECONDS = 30;
const CLOSING_MILLISECONDS = 3000;
const SIGNAL_EXITS = { SIGINT: 130, SIGTERM: 143, SIGHUP: 129 } as const;

export interface ThreadData<Task> {
  readonly task: Task;
  readonly output: SharedArrayBuffer;
}

export interface LaneTask {
  readonly port: MessagePort;
  /** Counts the messages sent to the lane, which sleeps on it. */
  readonly doorbell: Int32Array;
}

export type SupervisorRequest =
  | { readonly kind: "exit"; readonly code: number }
  | { readonly kind: "brokenOutput"; readonly code: string }
  | { readonly kind: "calls"; readonly line: CallLine }
  | { readonly kind: "lanes"; readonly tasks: readonly LaneTask[] };

function threadFile(): string {
  return join(packageRoot(), "dist", "thread.cjs");
}

/** The services have a bundle of their own, which a program that uses none never reads. */
function loadServices(): typeof import("./services/serve.js") {
  return createRequire(import.meta.url)(join(packageRoot(), "dist", "services.cjs"));
}

function say(message: string): void {
  writeFully(2, Buffer.from(`${message}\n`));
}

/** Runs `task` on the program's thread, and ends the process when that is done. */
export function supervise<Task>(task: Task): void {
  const onBrokenOutput = (code: string): never => {
    // A reader such as `head` that has seen enough is no error.
    if (code !== "EPIPE") say(`error: cannot write the program's output (${code})`);
    return process.exit(code === "EPIPE" ? 0 : 101);
  };
  const output = new SharedOutput(onBrokenOutput);
  const workerData: ThreadData<Task> = { task, output: output.memory };
  const program = new Worker(threadFile(), { workerData, resourceLimits: THREAD_LIMITS, stdout: true, stderr: true });
  let closeServices: (() => Promise<void>) | undefined;
  const exit = (code: number): void => {
    if (!closeServices) process.exit(code);
    setTimeout(() => process.exit(code), CLOSING_MILLISECONDS);
    void closeServices().finally(() => process.exit(code));
  };
  const stop = (code: number, message: string): void => {
    output.flush(200);
    say(message);
    exit(code);
  };
  const onDeath = (thread: string, error: unknown): void => {
    const isMemory = (error as NodeJS.ErrnoException | undefined)?.code === "ERR_WORKER_OUT_OF_MEMORY";
    if (thread === "program") output.flushAbandoned();
    if (isMemory) return stop(101, `error: out of memory on the ${thread} thread`);
    const detail =
      process.env.LOFT_JIT_DEBUG && error instanceof Error
        ? error.stack
        : error instanceof Error
          ? error.message
          : "it stopped";
    return stop(70, `internal error: the ${thread} thread died: ${detail}`);
  };

  program.on("message", (request: SupervisorRequest) => {
    if (request.kind === "exit") exit(request.code);
    else if (request.kind === "calls") closeServices = loadServices().serveCalls(request.line);
    else if (request.kind === "brokenOutput") onBrokenOutput(request.code);
    else startLanes(request.tasks).catch((error) => onDeath("par", error));
  });
  program.on("error", (error) => onDeath("program", error));
  program.on("exit", () => onDeath("program", undefined));
  setInterval(() => output.flush(0), FLUSH_MILLISECONDS).unref();
  for (const [signal, code] of Object.entries(SIGNAL_EXITS))
    process.on(signal, () => stop(code, `interrupted by ${signal}`));
}

/** Each lane is one piscina task that never returns, so the promise settles only if a lane dies. */
async function startLanes(tasks: readonly LaneTask[]): Promise<never> {
  const { Piscina } = await import("piscina");
  const pool = new Piscina({
    filename: threadFile(),
    minThreads: tasks.length,
    maxThreads: tasks.length,
    resourceLimits: THREAD_LIMITS,
    recordTiming: false,
  });
  const failed = new Promise((_, reject) => pool.on("error", reject));
  await Promise.race([failed, ...tasks.map((task) => pool.run(task, { transferList: [task.port] as never }))]);
  throw new Error("it stopped");
}
