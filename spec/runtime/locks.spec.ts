/** A lock on an element, or on a part of one, covers that record and what it owns, and no more. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { EDITIONS } from "../../lib/engine/entries/tools.js";
import { MODES, transcript } from "../support/transcript.js";

const TYPES = `struct Lid { turns: integer, marks: vector<integer> }
struct Jar { lid: Lid, grams: integer }
struct Label { id: integer, uses: integer }
struct Shelf { jars: vector<Jar>, spare: Jar, labels: vector<Label>, by_id: index<Label[id]> }
fn stocked() -> Shelf { Shelf { jars: [Jar {}; 3], labels: [Label { id: 1 }, Label { id: 2 }] } }
`;

/** For each locked place, writes that reach it and writes that do not. */
const PLACES: Record<string, { refused: string[]; allowed: string[] }> = {
  "s.jars[1]": {
    refused: [
      "s.jars[1].grams = 1",
      "s.jars[1].lid.turns = 1",
      "s.jars[1].lid.marks += [1]",
      "s.jars[1] = Jar {}",
      "s.jars[1].lid = Lid {}",
      "s.jars.remove(0)",
      "s.jars.remove(-2)",
      "s.jars.insert(1, Jar {})",
      "reverse(s.jars)",
      "s.jars.clear()",
      "s.jars = [Jar {}]",
    ],
    allowed: [
      "s.jars[0].grams = 1",
      "s.jars[2].lid.marks += [1]",
      "s.jars[2] = s.jars[1]",
      "s.jars += [Jar {}]",
      "s.jars.remove(2)",
      "s.jars.insert(2, Jar {})",
      "s.jars[1]#lock = false; s.jars.clear()",
    ],
  },
  "s.jars[1].lid": {
    refused: ["s.jars[1].lid.turns = 1", "s.jars[1].lid.marks += [1]", "s.jars[1] = Jar {}", "s.jars.remove(1)"],
    allowed: ["s.jars[1].grams = 1", "s.jars[0].lid = Lid {}", "assert(!s.jars[1]#lock && s.jars[1].lid#lock)"],
  },
  "s.spare.lid": { refused: ["s.spare.lid.turns = 1", "s.spare = Jar {}"], allowed: ["s.spare.grams = 1"] },
  "s.labels[0]": {
    refused: ["s.by_id[1].uses = 1", "s.labels[0] = Label { id: 5 }"],
    allowed: ["s.labels[1] = Label { id: 5 }", "s.labels += [Label { id: 5 }]"],
  },
  "s.jars": {
    refused: ["s.jars[2].lid.turns = 1", "s.jars += [Jar {}]", "s.jars[0]#lock = false; s.jars[1].grams = 1"],
    allowed: ["s.jars[0]#lock = false; s.jars[0].lid.turns = 1"],
  },
  "s.by_id": { refused: ["for label in s.by_id { label#remove; }"], allowed: ["s.jars.clear()"] },
};

async function isRefused(source: string, edition: (typeof EDITIONS)[number]): Promise<boolean> {
  const outputs: string[] = [];
  for (const settings of [MODES.interp, MODES.jit]) outputs.push(await transcript(source, { ...settings, edition }));
  assert.is(outputs[0], outputs[1]);
  assert.match(outputs[0], /(done|locked store.*)\n$/);
  return outputs[0].includes("locked store");
}

for (const edition of EDITIONS)
  for (const [place, { refused, allowed }] of Object.entries(PLACES))
    test(`${place}#lock [${edition}]`, async () => {
      for (const write of [...refused, ...allowed]) {
        const source = `${TYPES}fn main() { s = stocked(); ${place}#lock = true; ${write}; println("done"); }`;
        assert.is(await isRefused(source, edition), refused.includes(write), write);
      }
    });

test("a const parameter of 0.8.4 locks its own record only", async () => {
  const passing = (position: number) => `${TYPES}
    fn either(self: Lid, other: Lid) -> Lid { if self.turns > 0 { self } else { other } }
    fn turn(model: const Lid, other: Lid) { chosen = model.either(other); chosen.turns += 1; }
    fn main() { s = stocked(); turn(s.jars[1].lid, s.jars[${position}].lid); println("done"); }`;
  assert.equal([await isRefused(passing(0), "0.8.4"), await isRefused(passing(1), "0.8.4")], [false, true]);
});

test("a lock does not cover what a reference points to", async () => {
  const source = `struct Node { n: integer, next: reference<Node> }
    fn main() {
      nodes = [Node {}, Node {}];
      nodes[0].next = &nodes[1];
      nodes[0]#lock = true;
      nodes[1].n = 1;
      println("done");
    }`;
  assert.not.ok(await isRefused(source, "2026"));
});

test.run();
