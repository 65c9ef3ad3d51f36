/** Lets the files of one `test` command share their libraries: checked once, lowered once and compiled once. */

import { compileTogether, type MainFile, namesUsedBy } from "../../lib/engine/entries/test-runner.js";
import { heapTrimmer } from "../../lib/engine/entries/test-runner-node.js";
import { sourceText } from "../../lib/engine/entries/tools.js";
import type { Command } from "../options/command.js";
import { type HostMaker, Session } from "../session/session.js";
import { readAnnotations } from "./annotations.js";
import { SharedMachine } from "./shared-machine.js";
import type { Target } from "./targets.js";
import { TestFile } from "./test-file.js";

/** A batch is in memory as a whole, so these bound what a command needs, however many files it has. */
const [MOST_FILES, MOST_BYTES] = [64, 2 * 2 ** 20];

export class Batches {
  readonly #command: Command;
  readonly #makeHost: HostMaker;
  /** In order: those that have not been compiled, and might share. */
  readonly #waiting: Set<Target>;
  readonly #compiled = new Map<Target, TestFile>();
  readonly #trimHeap = heapTrimmer();

  constructor(targets: readonly Target[], command: Command, makeHost: HostMaker) {
    this.#command = command;
    this.#makeHost = makeHost;
    this.#waiting = new Set(targets.length > 1 ? targets.filter((target) => this.#mightShare(target)) : []);
  }

  #mightShare({ path }: Target): boolean {
    const { files } = this.#makeHost();
    const bytes = files.describe(path)?.kind === "file" ? files.read(path) : undefined;
    // One that cannot be read is reported in its turn.
    if (!bytes) return false;
    const text = sourceText(bytes);
    const { args, expectations, isIgnored } = readAnnotations(text);
    const hasLibraries = namesUsedBy({ text }).length > 0;
    return hasLibraries && !isIgnored && args.length === 0 && expectations.every(({ kind }) => kind !== "error");
  }

  /** Undefined for a file that says `@IGNORE`. Targets are opened, or skipped, in their order. */
  open(target: Target): TestFile | undefined {
    // Until a batch is over, most of what it has made is still in use.
    if (this.#compiled.size === 0) this.#trimHeap();
    if (this.#waiting.has(target) && this.#waiting.size > 1) this.#compileFrom(target);
    const file = this.#compiled.get(target) ?? TestFile.open(target, this.#command, this.#makeHost);
    this.skip(target);
    return file;
  }

  /** It will not be opened, or not again. */
  skip(target: Target): void {
    this.#waiting.delete(target);
    this.#compiled.delete(target);
  }

  #compileFrom(first: Target): void {
    const session = new Session(this.#command, this.#makeHost);
    const targets = new Map<MainFile, Target>();
    let bytes = 0;
    for (const target of new Set([first, ...this.#waiting])) {
      const [path, source] = session.load(target.path);
      bytes += source.length;
      if (targets.size >= MOST_FILES || (target !== first && bytes > MOST_BYTES)) break;
      targets.set({ path, source }, target);
    }
    const machine = new SharedMachine();
    for (const [main, compilation] of compileTogether([...targets.keys()], session.compileOptions)) {
      const target = targets.get(main) as Target;
      this.#waiting.delete(target);
      if (compilation)
        this.#compiled.set(target, TestFile.shared(target, this.#command, this.#makeHost, compilation, machine));
    }
  }
}
