import { type Diagnostic, linter, lintGutter } from "@codemirror/lint";
import { type EditorState, Prec, StateEffect, StateField, type Text } from "@codemirror/state";
import { EditorView, keymap, type ViewUpdate } from "@codemirror/view";
import { basicSetup } from "codemirror";
import { type Edition, NEWEST_EDITION } from "../../../lib/engine/entries/playground-page.js";
import { ask } from "./engine.js";
import { loft } from "./highlight.js";
import type { Source } from "./messages.js";

const chooseEdition = StateEffect.define<Edition>();
const editionField = StateField.define<Edition>({
  create: () => NEWEST_EDITION,
  update: (edition, { effects }) => effects.find((effect) => effect.is(chooseEdition))?.value ?? edition,
});

function sourceIn(state: EditorState): Source {
  return { text: state.doc.toString(), edition: state.field(editionField) };
}

function changesSource({ docChanged, startState, state }: ViewUpdate): boolean {
  return docChanged || startState.field(editionField) !== state.field(editionField);
}

/** Loft counts columns in characters, and the editor in UTF-16 units. */
function offsetOf(text: Text, line: number, column: number): number {
  const { from, text: content } = text.line(Math.min(line, text.lines));
  return from + [...content].slice(0, column - 1).join("").length;
}

async function diagnose({ state }: EditorView): Promise<Diagnostic[]> {
  const { doc } = state;
  return (await ask("diagnostics", sourceIn(state))).map(({ severity, message, hint, ...place }) => ({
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
        editionField,
        linter(diagnose, { delay: 300, needsRefresh: changesSource }),
        lintGutter(),
        EditorView.contentAttributes.of({ "aria-label": "Loft source" }),
        EditorView.updateListener.of((update) => changesSource(update) && onChange()),
      ],
    });
  }

  get source(): Source {
    return sourceIn(this.#view.state);
  }

  /** One edit, so that undo brings back the text that was there. */
  set source({ text, edition }: Source) {
    const { doc } = this.#view.state;
    const changes = text === doc.toString() ? [] : { from: 0, to: doc.length, insert: text };
    this.#view.dispatch({ changes, effects: chooseEdition.of(edition), scrollIntoView: true });
  }
}
