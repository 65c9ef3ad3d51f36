/**
 * The main thread. It runs no Loft code, so its event loop stays free: it owns the other threads,
 * answers signals, keeps the limits, and ends the process when any thread dies.
 */

import { type MessagePort, type ResourceLimits, Worker } from "node:worker_threads";
import { type Limits, memoryLimitMessage, timeLimitMessage } from "../limits.js";
import type { CallChannel } from "./calls.js";
import { Ending } from "./ending.js";
import { giveWay, helperThreads } from "./helper-threads.js";
import { Inspection } from "./inspection.js";
import { loadServices, threadFile } from "./installation.js";
import { heapLimitMessage, heapMegabytes, memoryRunsOut } from "./memory-watch.js";
import { SharedOutput } from "./output.js";
import type { RunningServices } from "./serve.js";
import { THREAD_LIMITS } from "./thread-limits.js";

const PULSE_MILLISECONDS = 30;
/** What a service that takes a signal upon itself gets to bring the program to its end. */
const WINDING_DOWN_MILLISECONDS = 10_000;
const SIGNAL_EXITS = { SIGINT: 130, SIGTERM: 143, SIGHUP: 129 } as const;
const [FAILURE, BUG] = [101, 70];

export interface ThreadData<Task> {
  readonly task: Task;
  readonly output: SharedArrayBuffer;
  readonly pulse: Int32Array;
  /** Counts the times that some thread's work may have become needless. */
  readonly alarm: Int32Array;
  readonly limitsMemory: boolean;
  /** For the file that the thread starts from. */
  readonly forLoader: unknown;
}

export interface LaneTask {
  readonly port: MessagePort;
  /** Counts the messages sent to the lane, which sleeps on it. */
  readonly doorbell: Int32Array;
  readonly alarm: Int32Array;
}

export type SupervisorRequest =
  | { readonly kind: "exit"; readonly code: number }
  | { readonly kind: "brokenOutput"; readonly code: string }
  | { readonly kind: "calls"; readonly channel: CallChannel }
  | { readonly kind: "lanes"; readonly tasks: readonly LaneTask[] }
  /** Every thread collects its garbage; then `done` is set. */
  | { readonly kind: "collect"; readonly done: Int32Array };

/** Runs `task` on the program's thread, and ends the process when that is done. */
export function supervise<Task extends { readonly settings?: Limits }>(task: Task, forLoader?: unknown): void {
  const { maxMemory, timeout } = task.settings ?? {};
  const onBrokenOutput = (code: string): void =>
    // A reader such as `head` that has seen enough is no error.
    ending.begin(
      code === "EPIPE" ? { code: 0 } : { code: FAILURE, message: `error: cannot write the program's output (${code})` },
    );
  // Opening the stream makes a pipe non-blocking, so that a reader who has stopped reading cannot hold up the end.
  if (timeout !== undefined) void process.stdout;
  const output = new SharedOutput(onBrokenOutput);
  const pulse = new Int32Array(new SharedArrayBuffer(4));
  const alarm = new Int32Array(new SharedArrayBuffer(4));
  const limitsMemory = maxMemory !== undefined;
  const workerData: ThreadData<Task> = { task, output: output.memory, pulse, alarm, limitsMemory, forLoader };
  const resourceLimits = { ...THREAD_LIMITS, maxOldGenerationSizeMb: heapMegabytes(maxMemory) };
  const helpers = helperThreads();
  const program = new Worker(threadFile(), { workerData, resourceLimits, stdout: true, stderr: true });
  giveWay(helpers);
  const inspection = new Inspection();
  const ending = new Ending(program, output, inspection);
  let services: RunningServices | undefined;

  const onDeath = (thread: "program" | "par", error: unknown): void => {
    const isOver = thread === "program";
    if (isOver) output.abandon();
    if ((error as NodeJS.ErrnoException | undefined)?.code === "ERR_WORKER_OUT_OF_MEMORY") {
      ending.begin({ code: FAILURE, isOver, failure: heapLimitMessage(maxMemory) });
    } else {
      ending.begin({
        code: BUG,
        isOver,
        message: `internal error: the ${thread} thread died: ${describeDeath(error)}`,
      });
    }
  };
  program.on("message", (request: SupervisorRequest) => {
    if (request.kind === "exit") ending.begin({ code: request.code, isOver: true });
    else if (request.kind === "brokenOutput") onBrokenOutput(request.code);
    else if (request.kind === "calls") {
      services = loadServices().serveCalls(request.channel);
      ending.closeServices = services.close;
    } else if (request.kind === "collect")
      void inspection.ask("memory", true).then(() => {
        Atomics.store(request.done, 0, 1);
        Atomics.notify(request.done, 0);
      });
    else startLanes(request.tasks, resourceLimits).catch((error) => onDeath("par", error));
  });
  program.on("error", (error) => onDeath("program", error));
  program.on("exit", () => onDeath("program", undefined));

  const hearAlarm = alarmListener(alarm, inspection);
  setInterval(() => {
    Atomics.store(pulse, 0, (pulse[0] + 1) % 2 ** 30);
    if (ending.hasBegun) return;
    void output.show();
    hearAlarm();
  }, PULSE_MILLISECONDS);
  answerSignals(ending, () => services?.interrupt() ?? false);
  if (maxMemory !== undefined)
    void memoryRunsOut(inspection, maxMemory).then(() =>
      ending.begin({ code: FAILURE, failure: memoryLimitMessage(maxMemory) }),
    );
  if (timeout !== undefined)
    setTimeout(() => {
      ending.hurry();
      ending.begin({ code: FAILURE, failure: timeLimitMessage(timeout) });
    }, timeout * 1000);
}

/** To be called at each pulse. It acts one pulse late, since most needless work ends by itself. */
function alarmListener(alarm: Int32Array, inspection: Inspection): () => void {
  let [heard, answered] = [0, 0];
  return () => {
    if (answered !== heard) void inspection.endNeedlessWork();
    [answered, heard] = [heard, Atomics.load(alarm, 0)];
  };
}

function describeDeath(error: unknown): string | undefined {
  if (!(error instanceof Error)) return "it stopped";
  return process.env.LOFT_JIT_DEBUG ? error.stack : error.message;
}

/** `windsDown` offers the first signal to the services, such as a server that finishes its requests first. */
function answerSignals(ending: Ending, windsDown: () => boolean): void {
  let isFirst = true;
  for (const signal of Object.keys(SIGNAL_EXITS) as (keyof typeof SIGNAL_EXITS)[]) {
    const stop = (): void => {
      ending.hurry(signal);
      ending.begin({ code: SIGNAL_EXITS[signal], message: `interrupted by ${signal}` });
    };
    process.on(signal, () => {
      if (isFirst && signal !== "SIGHUP" && !ending.hasBegun && windsDown())
        setTimeout(stop, WINDING_DOWN_MILLISECONDS);
      else stop();
      isFirst = false;
    });
  }
}

/** Each lane is one piscina task that never returns, so the promise settles only if a lane dies. */
async function startLanes(tasks: readonly LaneTask[], resourceLimits: ResourceLimits): Promise<never> {
  const { Piscina } = await import("piscina");
  const pool = new Piscina({
    filename: threadFile(),
    minThreads: tasks.length,
    maxThreads: tasks.length,
    resourceLimits,
    recordTiming: false,
  });
  const failed = new Promise((_, reject) => pool.on("error", reject));
  await Promise.race([failed, ...tasks.map((task) => pool.run(task, { transferList: [task.port] as never }))]);
  throw new Error("it stopped");
}
