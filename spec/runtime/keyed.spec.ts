/** Keyed collections against a plain sorted array, under any sequence of changes. */
import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { test } from "uvu";
import { fromBigInt } from "../../lib/runtime/integer.js";
import { runs } from "../support/arbitrary.js";
import { functionsOf } from "./functions.js";

/** Each maps a number to the parts of a key, so that the larger number has the later key in the collection. */
const KEYS = {
  "small integers": { fields: "a: integer", order: "a", parts: (n) => [n] },
  "wide integers": { fields: "a: integer", order: "a", parts: (n) => [fromBigInt(BigInt(n) * 2n ** 45n + 1n)] },
  floats: { fields: "a: float", order: "a", parts: (n) => [n / 8] },
  text: {
    fields: "a: text",
    order: "a",
    parts: (n) => [Buffer.from(String.fromCodePoint(n < 0 ? 0xf000 + n : 0x1f000 + n)).toString("latin1")],
  },
  "two fields": { fields: "a: integer, b: integer", order: "a, b", parts: (n) => [n >> 3, n & 7] },
  "a falling field": { fields: "a: integer, b: integer", order: "a, -b", parts: (n) => [n >> 3, -(n & 7) + 0] },
};

function programFor(kind, { fields, order }) {
  const key = order.replace("-", "");
  const upperFields = fields.replace(/\b[ab]\b/g, "$&2");
  const range = `${key}..${key.replace(/\w/g, "$&2")}`;
  const listing = (source) => `all = ""; for e in ${source} { all += "{e.serial} "; } all`;
  const ordered = `
    fn between(t: Table, ${fields}, ${upperFields}) -> text { ${listing(`t.c[${range}]`)} }
    fn backwards(t: Table, ${fields}, ${upperFields}) -> text { ${listing(`rev(t.c[${range.replace("..", "..=")}])`)} }
    fn thin(t: Table, ${fields}, ${upperFields}) { for e in t.c[${range}] if e.serial % 8 != 0 { e#remove; } }`;
  return `struct Entry { ${fields}, serial: integer }
    struct Table { c: ${kind}<Entry[${order}]> }
    fn empty() -> Table { Table {} }
    fn copied(t: Table) -> Table { other = t; other }
    fn add(t: Table, ${fields}, serial: integer) { t.c += [Entry { ${key.replace(/\w/g, "$&: $&")}, serial: serial }]; }
    fn drop(t: Table, ${fields}) { t.c[${key}] = null; }
    fn lookup(t: Table, ${fields}) -> integer { t.c[${key}].serial ?? -1 }
    fn everything(t: Table) -> text { ${listing("t.c")} }
    ${kind === "hash" ? "" : ordered}`;
}

/** Among equal keys a sorted puts the newest first, a hash the oldest, and an index keeps only that one. */
class Model {
  entries = [];

  constructor(kind) {
    this.kind = kind;
  }

  add(key, serial) {
    if (this.kind === "index" && this.find(key)) return;
    const after = this.entries.findIndex((entry) => (this.kind === "sorted" ? entry.key >= key : entry.key > key));
    this.entries.splice(after < 0 ? this.entries.length : after, 0, { key, serial });
  }

  find(key) {
    return this.entries.find((entry) => entry.key === key);
  }

  drop(isGone) {
    this.entries = this.entries.filter((entry) => !isGone(entry));
  }

  list(isWanted = () => true) {
    return this.entries.filter(isWanted).map(({ serial }) => `${serial} `);
  }
}

const keys = fc.oneof(fc.integer({ min: -4, max: 4 }), fc.integer({ min: -600, max: 600 }));
const steps = fc.record({
  action: fc.constantFrom("add", "add", "fill", "drop", "drain", "thin", "copy"),
  key: keys,
  // Enough to split the nodes of a tree, and to empty them again.
  span: fc.oneof(fc.nat(5), fc.nat(300)),
});

function follow(kind, parts, loft, plan) {
  const model = new Model(kind);
  let [table, serial] = [loft.empty(), 0];
  for (const { action, key, span } of plan) {
    const bounds = [...parts(key), ...parts(key + span)];
    const isInside = (entry) => entry.key >= key && entry.key < key + span;
    for (let at = key + (action === "fill" || action === "drain" ? span : 0); at >= key; at--) {
      if (action === "add" || action === "fill") {
        loft.add(table, ...parts(at), ++serial);
        model.add(at, serial);
      } else if (action === "drop" || action === "drain") {
        loft.drop(table, ...parts(at));
        const gone = model.find(at);
        if (gone) model.drop((entry) => entry === gone);
      }
    }
    if (action === "copy") table = loft.copied(table);
    if (action === "thin" && kind !== "hash") {
      loft.thin(table, ...bounds);
      model.drop((entry) => isInside(entry) && entry.serial % 8 !== 0);
    }
    for (const at of [key, key + span]) deepStrictEqual(loft.lookup(table, ...parts(at)), model.find(at)?.serial ?? -1);
    deepStrictEqual(loft.everything(table), model.list().join(""));
    if (kind === "hash") continue;
    deepStrictEqual(loft.between(table, ...bounds), model.list(isInside).join(""));
    const inclusive = model.list((entry) => isInside(entry) || entry.key === key + span);
    deepStrictEqual(loft.backwards(table, ...bounds), inclusive.reverse().join(""));
  }
}

for (const kind of ["sorted", "index", "hash"]) {
  for (const [name, key] of Object.entries(KEYS)) {
    if (kind === "hash" && key.order.includes("-")) continue;
    test(`${kind} by ${name}`, async () => {
      const loft = await functionsOf(programFor(kind, key));
      const plans = fc.array(steps, { maxLength: 40, size: "max" });
      fc.assert(
        fc.property(plans, (plan) => follow(kind, key.parts, loft, plan)),
        runs(12),
      );
    });
  }
}

test("a tree of three levels keeps its order while it grows and empties", async () => {
  const { parts, ...key } = KEYS["small integers"];
  const plan = ["fill", "thin", "copy", "drain", "add"].map((action) => ({ action, key: -3000, span: 6000 }));
  follow("sorted", parts, await functionsOf(programFor("sorted", key)), plan);
});

test.run();
