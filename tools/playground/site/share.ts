/** A link carries the program in its fragment, which no server sees. */
import { DEFAULT_EDITION, isEdition } from "../../../lib/engine/entries/playground-page.js";
import type { Source } from "./messages.js";

/** Version 1 is from before there were editions. */
const FRAGMENT = /^#(?:v1=|v2=([^:]+):)(.*)$/;
const MAX_SOURCE_BYTES = 2 ** 20;

export async function fragmentOf({ text, edition }: Source): Promise<string> {
  const packed = new Blob([text]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `#v2=${edition}:${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Undefined if the link is damaged, too large, or of a version or edition that we do not know. */
export async function sourceOf(fragment: string): Promise<Source | undefined> {
  const [, edition = DEFAULT_EDITION, base64] = FRAGMENT.exec(fragment) ?? [];
  if (base64 === undefined || !isEdition(edition)) return undefined;
  try {
    const binary = atob(base64.replaceAll("-", "+").replaceAll("_", "/"));
    let size = 0;
    const limit = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, controller) {
        size += chunk.length;
        if (size > MAX_SOURCE_BYTES) controller.error();
        else controller.enqueue(chunk);
      },
    });
    const packed = new Blob([Uint8Array.from(binary, (character) => character.charCodeAt(0))]).stream();
    const unpacked = packed.pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit);
    return { text: await new Response(unpacked).text(), edition };
  } catch {
    return undefined;
  }
}
