/**
 * Other threads run test files ahead of their turn, from the last one backwards. The program's thread goes forwards, and
 * takes over the result of a file that passed there. It never waits for a helper: any other file it runs itself.
 */
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { THREAD_LIMITS, threadFile } from "../../lib/engine/entries/test-runner-node.js";
import type { Host } from "../../lib/engine/entries/tools.js";
import type { Command } from "../options/command.js";
import type { Target } from "./targets.js";
import type { FileResult } from "./test-file.js";
import { stillHolds, type Transcript } from "./watched-host.js";

/** The cells of `positions`: the target whose turn it is, and the earliest that a helper has taken. */
export const [IN_TURN, TAKEN] = [0, 1];

export interface HelperTask {
  readonly command: Command;
  readonly targets: readonly Target[];
  readonly positions: Int32Array;
  readonly port: MessagePort;
}

export interface EarlyRun {
  readonly position: number;
  readonly result: FileResult;
  readonly editionNotice: string | undefined;
  readonly transcript: Transcript;
}

/** Each checks the libraries again and has a heap of its own, so more would cost more memory than they save time. */
const MOST_HELPERS = 3;
/** What a thread costs before it has read any Loft. */
const START_MILLISECONDS = 100;
/** The work that is left must be this many times what a helper needs to get ready. */
const LEAST_GAIN = 2;
/** A core counts as free while no more than this share of it is in use. */
const NEARLY_IDLE = 0.2;
const YOUNG_MEGABYTES = 24;

/** These measure or limit one thread. */
function needsOneThread({ coverageFile, timesPhases, tracesJit, settings }: Command): boolean {
  return coverageFile !== undefined || Boolean(timesPhases || tracesJit) || settings.maxMemory !== undefined;
}

export class Helpers {
  readonly #command: Command;
  readonly #targets: readonly Target[];
  readonly #host: Host;
  readonly #positions = new Int32Array(new SharedArrayBuffer(8));
  readonly #ports: MessagePort[] = [];
  readonly #done = new Map<number, EarlyRun>();
  readonly #begun = { at: performance.now(), usage: process.cpuUsage() };
  #mayStart: boolean;
  /** On this thread: the longest that a file took to open, and the time of those that have run. */
  #longestOpening = 0;
  readonly #runs = { count: 0, milliseconds: 0 };

  constructor(targets: readonly Target[], command: Command, host: Host) {
    this.#command = command;
    this.#targets = targets;
    this.#host = host;
    this.#positions[TAKEN] = targets.length;
    this.#mayStart = host.lanes !== undefined && !needsOneThread(command);
  }

  /** It is this target's turn. If a helper has a run of it that still holds: calls `announce`, writes what it printed, and gives its result. */
  takeOver(position: number, announce: (run: EarlyRun) => void): FileResult | undefined {
    Atomics.store(this.#positions, IN_TURN, position);
    for (const port of this.#ports)
      for (let got = receiveMessageOnPort(port); got; got = receiveMessageOnPort(port))
        this.#done.set((got.message as EarlyRun).position, got.message as EarlyRun);
    const run = this.#done.get(position);
    this.#done.delete(position);
    if (!run || !stillHolds(run.transcript, this.#host.files)) return undefined;
    announce(run);
    for (const [stream, text] of run.transcript.output) this.#host[stream](text);
    return run.result;
  }

  /** The file in turn has been opened, and is about to run on this thread. */
  noteOpened(milliseconds: number): void {
    this.#longestOpening = Math.max(this.#longestOpening, milliseconds);
    const { jobs } = this.#command;
    const filesLeft = this.#targets.length - this.#positions[IN_TURN] - 1;
    if (!this.#mayStart) return;
    const count = Math.min(jobs === undefined ? this.#countThatPays(filesLeft) : jobs - 1, filesLeft);
    for (let started = 0; started < count; started++) this.#start();
    this.#mayStart = count <= 0;
  }

  noteRun(milliseconds: number): void {
    this.#runs.count++;
    this.#runs.milliseconds += milliseconds;
  }

  #countThatPays(filesLeft: number): number {
    const { count, milliseconds } = this.#runs;
    const cores = this.#host.lanes?.cores ?? 1;
    // Nothing is known yet of how files run, but a helper that is ready soon is a cheap bet.
    if (count === 0) return this.#longestOpening < START_MILLISECONDS ? Math.min(cores - 1, MOST_HELPERS) : 0;
    const gain = ((milliseconds / count) * filesLeft) / (this.#longestOpening + START_MILLISECONDS);
    return gain < LEAST_GAIN ? 0 : Math.min(Math.floor(cores - this.#coresInUse() + NEARLY_IDLE), MOST_HELPERS);
  }

  /** V8 compiles and collects on other threads, which in a large program keeps much of a second core busy. */
  #coresInUse(): number {
    const { user, system } = process.cpuUsage(this.#begun.usage);
    return Math.max(1, (user + system) / 1000 / (performance.now() - this.#begun.at));
  }

  #start(): void {
    const { port1, port2: port } = new MessageChannel();
    const testHelper: HelperTask = { command: this.#command, targets: this.#targets, positions: this.#positions, port };
    const resourceLimits = { ...THREAD_LIMITS, maxYoungGenerationSizeMb: YOUNG_MEGABYTES };
    try {
      const options = { workerData: { testHelper }, transferList: [port], resourceLimits, stdout: true, stderr: true };
      new Worker(threadFile(), options).on("error", () => undefined).unref();
      this.#ports.push(port1);
    } catch {
      // A helper that cannot start, or that dies, only leaves more files to this thread.
    }
  }
}
