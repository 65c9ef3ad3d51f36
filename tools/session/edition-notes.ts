import type { Compilation } from "../../lib/engine/entries/tools.js";
import type { Reporter } from "./reporter.js";

/** What a command says about editions that nobody stated. It says each thing once, however many files it has. */
export class EditionNotes {
  readonly #reporter: Reporter;
  #hasNoticed = false;
  #suspect: Compilation | undefined;

  constructor(reporter: Reporter) {
    this.#reporter = reporter;
  }

  compiled({ editionNotice }: Pick<Compilation, "editionNotice">): void {
    if (editionNotice === undefined || this.#hasNoticed) return;
    this.#hasNoticed = true;
    this.#reporter.note("note", "edition", editionNotice);
  }

  /** Its run, or one of its tests, has failed. */
  failed(compilation: Compilation): void {
    if (compilation.isEditionAssumed) this.#suspect ??= compilation;
  }

  finish(): void {
    if (!this.#suspect) return;
    const { file, edition } = this.#suspect;
    const message = `${file.path} was read as Loft ${edition}, since nothing states its edition; if it is newer, try --edition 2026`;
    this.#reporter.note("note", "edition", message);
  }
}
