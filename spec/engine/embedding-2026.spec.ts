/** The values of 2026 on their way between JavaScript and Loft, and the warnings that are off by default. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile } from "../../lib/engine/entries/embedder.js";
import { command } from "../support/command.js";

const load = (source, natives = {}) => compile(source, { edition: "2026" }).load({ natives });

test("a boolean? has three values, in a call and in a native", async () => {
  const loft = await load(
    `fn flip(b: boolean?) -> boolean?;
    fn show(b: boolean?) -> text { "{b} {flip(b)}" }
    fn same(all: vector<boolean?>) -> vector<boolean?> { all }`,
    { flip: (value) => (value === null ? null : !value) },
  );
  assert.equal(
    [true, false, null].map((value) => loft.call("show", value)),
    ["true false", "false true", "null null"],
  );
  assert.equal(loft.call("same", [null, true, false]), [null, true, false]);
  assert.throws(() => loft.call("show", "true"), /argument 1 of show: expected boolean\?/);
});

test("a nullable field or element may be null or absent, and a null vector is not an empty one", async () => {
  const loft = await load(`struct Point { x: integer }
    struct Row { near: Point?, tags: vector<text>?, at: Point, some: vector<Point?> }
    fn same(row: Row) -> Row { row }
    fn nulls(row: Row) -> text { "{row.near == null} {row.tags == null} {row.some[0] == null}" }
    fn pass(tags: vector<text>?) -> vector<text>? { tags }`);
  const full = { near: { x: 1 }, tags: [], at: { x: 2 }, some: [{ x: 3 }] };
  const bare = { at: { x: 2 }, some: [null, { x: 3 }] };
  assert.equal([loft.call("same", full), loft.call("nulls", full)], [full, "false false false"]);
  assert.equal(
    [loft.call("same", bare), loft.call("nulls", bare)],
    [{ near: null, tags: null, ...bare }, "true true true"],
  );
  assert.equal([loft.call("pass", null), loft.call("pass", [])], [null, []]);
  assert.throws(() => loft.call("same", { ...full, at: null }), /same\.at: expected Point, got null/);
});

test("references are followed, and a cycle is refused both ways", async () => {
  const loft = await load(`struct Node { n: integer, next: reference<Node> }
    fn same(node: Node) -> Node { node }
    fn ring() -> Node { a = Node { n: 1 }; a.next = a; a }`);
  const chain = { n: 1, next: { n: 2, next: null } };
  assert.equal(loft.call("same", chain), chain);
  assert.throws(() => loft.call("ring"), /the result of ring: the value has a cycle/);
  chain.next.next = chain;
  assert.throws(() => loft.call("same", chain), /argument 1 of same: the value has a cycle/);
});

const OLD_SPELLING = "fn test_a() { if ticks() >= 0 { inner = 1; } assert(inner == 1); }";

test("old spellings are reported only when asked for, and never denied", async () => {
  const codes = (warnOn) => compile(OLD_SPELLING, { edition: "2026", warnOn }).diagnostics.map(({ code }) => code);
  assert.equal([codes(undefined), codes(["old-spelling"])], [[], ["old-spelling"]]);
  const outcome = async (...flags) => {
    const { status, stderr } = await command(["test", "--edition=2026", "--deny-warnings", ...flags], {
      "a.loft": OLD_SPELLING,
    });
    return [status, stderr.startsWith("warning")];
  };
  assert.equal(await outcome(), [0, false]);
  assert.equal(await outcome("--warn-off=unused"), [0, false]);
  assert.equal(await outcome("--warn-on=old-spelling"), [0, true]);
});

test.run();
