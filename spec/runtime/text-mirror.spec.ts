/** A text that is read through its mirror gives what the text itself does. */
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { NULL } from "../../lib/runtime/integer.js";
import { MirroredText } from "../../lib/runtime/mirrored-text.js";
import { characterAt, countCharacters, encodeText, sliceText } from "../../lib/runtime/text.js";
import { TextBuilder } from "../../lib/runtime/text-builder.js";
import { appendText, mirrorOf } from "../../lib/runtime/text-mirror.js";
import { runs, strings } from "../support/arbitrary.js";

/** Some are not UTF-8. */
const pieces = fc.oneof(strings.map(encodeText), fc.constantFrom("\x80", "\xf0\x9f", "\xe2", "ab".repeat(90)));
const offsets = fc.oneof(fc.integer({ min: -12, max: 12 }), fc.integer({ min: -500, max: 500 }), fc.constant(NULL));

test("every read, after every append", () => {
  const steps = fc.array(fc.tuple(pieces, offsets, offsets, fc.oneof(pieces, fc.constantFrom("", "a", "ba"))), {
    size: "medium",
  });
  const property = fc.property(pieces, steps, (start, all) => {
    let text = start;
    const mirror = new MirroredText(text, 1);
    for (const [piece, from, to, part] of all) {
      text += piece;
      mirror.extend(piece, text);
      assert.is(mirror.characterAt(from), characterAt(text, from));
      assert.is(mirror.byteAt(from), from === NULL ? 0 : (text.at(from)?.charCodeAt(0) ?? 0));
      assert.is(mirror.slice(from, to), sliceText(text, from, to));
      assert.is(mirror.countCharacters(), countCharacters(text));
      for (const method of ["startsWith", "endsWith", "indexOf", "lastIndexOf"])
        for (const each of [part, piece, start]) assert.is(mirror[method](each), text[method](each), method);
    }
  });
  fc.assert(property, runs(300));
});

test("texts that grow side by side, fork and start again never get each other's mirror", () => {
  const step = fc.tuple(fc.nat(3), fc.nat(3), fc.constantFrom("x", "y", "xy"), fc.constantFrom(undefined, 1, 1, 2));
  let mirrored = 0;
  const property = fc.property(fc.array(step, { minLength: 50, maxLength: 200 }), (steps) => {
    const texts = ["a", "a", "b", "c"].map((letter) => letter.repeat(300));
    for (const [to, from, piece, place] of steps) {
      texts[to] = appendText(texts[from === 0 ? 0 : to], piece, place || 1);
      const mirror = mirrorOf(texts[from], place);
      if (!mirror) continue;
      mirrored++;
      assert.is(mirror.slice(0, 150) + mirror.slice(150, 300), texts[from].slice(0, 300));
      assert.ok(mirror.endsWith(texts[from]));
    }
  });
  fc.assert(property, runs(50));
  assert.ok(mirrored > 500, `${mirrored}`);
});

test("a builder still gives its text after another has taken over its buffer", () => {
  const first = new TextBuilder("<");
  const short = first.addText(0, "ab");
  const long = first.addInteger(short, 42, 0);
  assert.is(first.finish(short), "<ab");
  const second = new TextBuilder("");
  const count = second.addText(0, "wxyz");
  assert.equal([first.finish(long), second.finish(count)], ["<ab42", "wxyz"]);
});

test.run();
