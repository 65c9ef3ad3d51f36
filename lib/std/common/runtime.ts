/** A running program, as its natives see it. */
import type { Host } from "../../host/host.js";
import { memoryLimitMessage } from "../../host/limits.js";
import { Failure } from "../../runtime/failure.js";
import { Locks } from "../../runtime/locks.js";
import type { LibrarySettings, ProgramSettings } from "./settings.js";

/**
 * Something that a program does to the outside world, as plain data. Inside `par` effects are held
 * back, and the program's thread carries them out in the order of the elements.
 */
export interface Effect {
  readonly kind: string;
}

/** The program called `exit`. It unwinds as a failure does, and is one to a test. */
export class Exit extends Failure {
  readonly code: number;

  constructor(code: number) {
    super(`the program ended itself with exit(${code})`);
    this.code = code;
  }
}

/** The state that the natives of one running program share. */
export class Runtime {
  readonly host: Host;
  readonly settings: LibrarySettings & ProgramSettings;
  readonly args: readonly string[];
  /** The path of the main file. */
  readonly script: string;
  readonly locks = new Locks();
  /** The host's `elapsed` when the program began. */
  startedAt: number;
  /** Some write may meet a lock, so constants have to be locked. */
  checksLocks = false;
  /** The exit code of a program that runs to its end. */
  exitCode = 0;
  /** Set while effects are being held back. */
  heldEffects: Effect[] | undefined;
  /** What the workers of a `par` inherit, by the name of its owner. The values are plain data, replaced but never changed. */
  context: Record<string, unknown> = {};
  onNewContext: (() => void) | undefined;
  readonly #handlers = new Map<string, (effect: never) => void>();
  readonly #finishers: (() => void)[] = [];
  readonly #states = new Map<unknown, unknown>();

  constructor(host: Host, script: string, settings: LibrarySettings & ProgramSettings) {
    this.host = host;
    this.script = script;
    this.settings = settings;
    this.args = settings.args ?? [];
    this.startedAt = host.elapsed();
    this.handle("print", ({ text }: Effect & { text: string }) => host.write(text));
    this.handle("printError", ({ text }: Effect & { text: string }) => host.writeError(text));
  }

  handle<E extends Effect>(kind: E["kind"], handler: (effect: E) => void): void {
    this.#handlers.set(kind, handler);
  }

  perform<E extends Effect>(effect: E): void {
    if (this.heldEffects) this.heldEffects.push(effect);
    else this.#handlers.get(effect.kind)?.(effect as never);
  }

  /** For the lanes of a job; undefined when there is nothing to inherit. */
  exportContext(): unknown {
    return Object.values(this.context).some((value) => value !== undefined) ? { ...this.context } : undefined;
  }

  /** On a lane, before each job, also when the context is undefined. */
  importContext(context: unknown): void {
    this.context = { ...(context as object | undefined) };
    this.onNewContext?.();
  }

  /** Decides, before a typed array is made, whether it goes in shared memory. */
  reserve(bytes: number, wantsShared: boolean): boolean {
    const { maxMemory } = this.settings;
    if (maxMemory !== undefined && this.host.hasRoomFor?.(bytes, maxMemory) === false)
      throw new Failure(memoryLimitMessage(maxMemory));
    const isShared = wantsShared && this.host.lanes !== undefined;
    if (isShared) this.host.noteSharedMemory?.(bytes);
    return isShared;
  }

  atEnd(finish: () => void): void {
    this.#finishers.push(finish);
  }

  /** The program has ended, well or badly. */
  finish(): void {
    for (const finish of this.#finishers.splice(0).reverse()) finish();
  }

  /** The one value that `make` gives for this program. */
  state<T>(make: (runtime: Runtime) => T): T {
    if (!this.#states.has(make)) this.#states.set(make, make(this));
    return this.#states.get(make) as T;
  }
}
