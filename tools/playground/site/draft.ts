/** What is in the editor, kept until the tab is closed. Storage may be full or forbidden; it is then simply not kept. */
import { DEFAULT_EDITION, isEdition } from "../../../lib/engine/entries/playground-page.js";
import type { Source } from "./messages.js";

const TEXT = "loft-jit-draft-v1";
/** Absent for a draft from before there were editions. */
const EDITION = "loft-jit-draft-edition";

function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

export function saveDraft({ text, edition }: Source): void {
  withStorage((storage) => {
    storage.setItem(TEXT, text);
    storage.setItem(EDITION, edition);
  });
}

export function loadDraft(): Source | undefined {
  const [text, edition] = withStorage((storage) => [storage.getItem(TEXT), storage.getItem(EDITION)]) ?? [];
  if (!text) return undefined;
  return { text, edition: isEdition(edition) ? edition : DEFAULT_EDITION };
}
