import { type Diagnostic, linter, lintGutter } from "@codemirror/lint";
import { Prec, type Text } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { basicSetup } from "codemirror";
import { ask } from "./engine.js";
import { loft } from "./highlight.js";

/** Loft counts columns in characters, and the editor in UTF-16 units. */
function offsetOf(text: Text, line: number, column: number): number {
  const { from, text: content } = text.line(Math.min(line, text.lines));
  return from + [...content].slice(0, column - 1).join("").length;
}

async function diagnose({ state: { doc } }: EditorView): Promise<Diagnostic[]> {
  return (await ask("diagnostics", doc.toString())).map(({ severity, message, hint, ...place }) => ({
    from: offsetOf(doc, place.line, place.column),
    to: offsetOf(doc, place.endLine, place.endColumn),
    severity,
    message: hint ? `${message}\n${hint}` : message,
  }));
}

export class Editor {
  readonly #view: EditorView;

  constructor(parent: HTMLElement, onChange: () => void) {
    this.#view = new EditorView({
      parent,
      extensions: [
        // The page runs the program on this key, so the editor must not also insert a line.
        Prec.highest(keymap.of([{ key: "Mod-Enter", run: () => true }])),
        basicSetup,
        loft,
        linter(diagnose, { delay: 300 }),
        lintGutter(),
        EditorView.contentAttributes.of({ "aria-label": "Loft source" }),
        EditorView.updateListener.of(({ docChanged }) => docChanged && onChange()),
      ],
    });
  }

  get source(): string {
    return this.#view.state.doc.toString();
  }

  /** One edit, so that undo brings back what was there. */
  set source(insert: string) {
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert }, scrollIntoView: true });
  }
}
