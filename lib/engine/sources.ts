/** Notes what the search for libraries answered, so that it can be repeated where the files are not. */
import type { FoundLibrary, Libraries, Library } from "../check/modules/modules.js";
import type { Edition } from "../syntax/editions.js";
import { SourceFile } from "../syntax/source.js";

type PlainFile = readonly [path: string, text: string, edition?: Edition];

/** One time that a library was the answer. The checker asks in a fixed order, so a number names the question. */
interface Answer extends Pick<Library, "name" | "isNear"> {
  readonly question: number;
}

interface PlainLibrary extends Pick<Library, "identity" | "isBuiltIn" | "isMain"> {
  readonly file: PlainFile;
  readonly answers: Answer[];
}

/** Every source that went into a program, as plain data: a bundle compiles the very same code from it. */
export interface Sources {
  readonly main: PlainFile;
  readonly prelude: PlainFile;
  readonly libraries: readonly PlainLibrary[];
}

function plain({ path, text, edition }: SourceFile): PlainFile {
  return [path, text, edition];
}

export class Recording implements Libraries {
  readonly #libraries: Libraries;
  readonly #prelude: SourceFile;
  readonly #found = new Map<string, PlainLibrary>();
  #questions = 0;

  constructor(libraries: Libraries) {
    this.#libraries = libraries;
    this.#prelude = libraries.prelude();
  }

  prelude(): SourceFile {
    return this.#prelude;
  }

  find(name: string, user: SourceFile): FoundLibrary {
    const found = this.#libraries.find(name, user);
    this.#note("file" in found ? [found] : []);
    return found;
  }

  triggeredBy(user: SourceFile): readonly Library[] {
    const found = this.#libraries.triggeredBy?.(user) ?? [];
    this.#note(found);
    return found;
  }

  restOfPreludes(): readonly SourceFile[] {
    return this.#libraries.restOfPreludes?.() ?? [];
  }

  sourcesOf(main: SourceFile): Sources {
    return { main: plain(main), prelude: plain(this.#prelude), libraries: [...this.#found.values()] };
  }

  #note(libraries: readonly Library[]): void {
    const question = this.#questions++;
    for (const { name, isNear, file, ...library } of libraries) {
      const known = this.#found.get(library.identity) ?? { ...library, file: plain(file), answers: [] };
      this.#found.set(library.identity, known);
      known.answers.push({ question, name, isNear });
    }
  }
}

export function replay({ prelude, libraries }: Sources): Libraries {
  const answersTo: Library[][] = [];
  for (const { file, answers, ...library } of libraries) {
    const source = new SourceFile(...file);
    for (const { question, ...answer } of answers)
      answersTo[question] = [...(answersTo[question] ?? []), { ...library, ...answer, file: source }];
  }
  let questions = 0;
  // Several answers were given in the order of their names.
  const next = (): Library[] => (answersTo[questions++] ?? []).sort((a, b) => (a.name < b.name ? -1 : 1));
  return {
    prelude: () => new SourceFile(...prelude),
    find: (name) => next().at(0) ?? { problem: `Library '${name}' not found` },
    triggeredBy: next,
  };
}
