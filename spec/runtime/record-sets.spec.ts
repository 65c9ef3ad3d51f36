/** The 2026 rules of keyed collections, alone and as one set of records, against two plain arrays. */
import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { test } from "uvu";
import { runs } from "../support/arbitrary.js";
import { functionsOf, TIER_SETTINGS } from "./functions.js";

type Entry = { a: number; b: number; serial: number };
/** A vector has no keys. */
type Member = { kind: string; keys: string[] };

const list: Member = { kind: "vector", keys: [] };
const keyed = (kind: string, ...keys: string[]): Member => ({ kind, keys });

const STRUCTS: Member[][] = [
  [keyed("hash", "a")],
  [keyed("hash", "a", "b")],
  [keyed("sorted", "a")],
  [keyed("index", "b", "a")],
  [list, keyed("hash", "a")],
  [keyed("sorted", "a"), list],
  [keyed("hash", "a"), keyed("index", "b")],
  [list, keyed("index", "a", "b"), list],
  [keyed("sorted", "b"), list, keyed("hash", "a"), keyed("hash", "a", "b")],
];

const typeOf = ({ kind, keys }: Member) => (kind === "vector" ? "vector<Entry>" : `${kind}<Entry[${keys.join(", ")}]>`);

/** Each change to the collection `c`, in Loft. A vector takes `a` for a position. */
function changesOf(c: string, { kind, keys }: Member): Record<string, string> {
  const place = kind === "vector" ? `${c}[a]` : `${c}[${keys.join(", ")}]`;
  const removal = kind === "vector" ? `${c}.remove(a);` : `${place} = null;`;
  const thinning = kind === "hash" ? `${c}[${keys.map((key) => `e.${key}`).join(", ")}] = null;` : "e#remove;";
  return {
    add: `${c} += [entry(a, b, serial)];`,
    addMany: `${c} += batch(a, b, serial);`,
    refill: `${c} = batch(a, b, serial);`,
    store: `${place} = entry(b, a, serial);`,
    remove: removal,
    thin: `for e in ${c} if e.serial % 2 == 0 { ${thinning} }`,
    clear: `${c}.clear();`,
    touch: `for e in ${c} { e.serial += 1000; }`,
  };
}

function programFor(members: Member[]): string {
  const functions = members.flatMap((member, index) => [
    `fn show${index}(t: Table) -> text { all = ""; for e in t.c${index} { all += "{e.a},{e.b},{e.serial} "; } all }`,
    ...Object.entries(changesOf(`t.c${index}`, member)).map(
      ([name, body]) => `fn ${name}${index}(t: Table, a: integer, b: integer, serial: integer) { ${body} }`,
    ),
  ]);
  return `struct Entry { a: integer, b: integer, serial: integer }
    struct Table { ${members.map((member, index) => `c${index}: ${typeOf(member)}`).join(", ")} }
    struct Room { table: Table }
    fn entry(a: integer, b: integer, serial: integer) -> Entry { Entry { a: a, b: b, serial: serial } }
    fn batch(a: integer, b: integer, serial: integer) -> vector<Entry> {
      [entry(a + 1, b, serial), entry(a, b + 1, serial + 1), entry(a + 1, b, serial + 2)]
    }
    fn empty() -> Table { Table {} }
    fn copied(t: Table) -> Table { other = t; other }
    fn packed(t: Table) -> Table { rooms = [Room { table: t }]; rooms += rooms; rooms[1].table }
    fn assigned(t: Table) -> Table { room = Room {}; room.table = t; room.table }
    ${functions.join("\n")}`;
}

const compareBy = (keys: string[], x, y): number => keys.map((key) => x[key] - y[key]).find((order) => order) ?? 0;

class Model {
  /** What the vectors hold. */
  listed: Entry[] = [];
  /** What the keyed collections hold. */
  filed: Entry[] = [];

  constructor(readonly members: Member[]) {}

  seenThrough({ kind, keys }: Member): Entry[] {
    return kind === "vector" ? [...this.listed] : this.filed.toSorted((x, y) => compareBy(keys, x, y));
  }

  clashesWith(entry: Entry): Entry[] {
    const keyed = this.members.filter(({ keys }) => keys.length > 0);
    return [...new Set(keyed.flatMap(({ keys }) => this.filed.filter((other) => compareBy(keys, entry, other) === 0)))];
  }

  file(entry: Entry): void {
    const clashing = this.clashesWith(entry);
    this.filed = [...this.filed.filter((other) => !clashing.includes(other)), entry];
  }

  /** A record of the vectors takes a key that one of `before` had, if it now clashes with nothing. */
  refile(before: Entry[]): void {
    for (const lost of before)
      for (const { keys } of this.members.filter(({ keys }) => keys.length > 0)) {
        const fits = (entry: Entry) => compareBy(keys, entry, lost) === 0 && this.clashesWith(entry).length === 0;
        const heir = this.listed.findLast(fits);
        if (heir) this.file(heir);
      }
  }

  add(entry: Entry): void {
    this.listed.push(entry);
    this.file(entry);
  }

  drop(isGone: (entry: Entry) => boolean): void {
    this.listed = this.listed.filter((entry) => !isGone(entry));
    this.filed = this.filed.filter((entry) => !isGone(entry));
  }

  change(action: string, member: Member, { a, b, serial }: Entry): void {
    const seen = this.seenThrough(member);
    const isVector = member.kind === "vector";
    const named = isVector ? seen[a] : seen.find((entry) => compareBy(member.keys, entry, { a, b }) === 0);
    if (action === "clear" || action === "refill") this.drop(() => true);
    if (action === "add") this.add({ a, b, serial });
    if (action === "addMany" || action === "refill") {
      this.add({ a: a + 1, b, serial });
      this.add({ a, b: b + 1, serial: serial + 1 });
      this.add({ a: a + 1, b, serial: serial + 2 });
    }
    const removed = { remove: named ? [named] : [], thin: seen.filter(({ serial }) => serial % 2 === 0) };
    for (const gone of removed[action] ?? []) {
      this.drop((entry) => entry === gone);
      if (isVector) this.refile([gone]);
    }
    if (action === "touch") for (const entry of seen) entry.serial += 1000;
    if (action !== "store") return;
    const value = { a: b, b: a, serial };
    if (!isVector) {
      this.drop((entry) => entry === named);
      this.add({ ...value, ...Object.fromEntries(member.keys.map((key) => [key, { a, b }[key]])) });
    } else if (named) {
      const before = { ...named };
      Object.assign(named, value);
      const drivenOut = this.clashesWith(named).filter((other) => other !== named);
      this.file(named);
      this.refile([before, ...drivenOut]);
    }
  }
}

const MOVES = ["copied", "packed", "assigned"];
const steps = fc.record({
  action: fc.constantFrom("add", "add", "addMany", "store", ...Object.keys(changesOf("c", list)), ...MOVES),
  through: fc.nat(11),
  a: fc.nat(5),
  b: fc.nat(5),
});

function follow(members: Member[], loft, plan) {
  const model = new Model(members);
  let table = loft.empty();
  for (const [step, { action, through, a, b }] of plan.entries()) {
    const [index, serial] = [through % members.length, 3 * step];
    if (MOVES.includes(action)) {
      const original = table;
      table = loft[action](original);
      // Nothing that happens to the original may show in the copy.
      loft[`touch${index}`](original, 0, 0, 0);
      loft[`clear${index}`](original, 0, 0, 0);
    } else {
      loft[`${action}${index}`](table, a, b, serial);
      model.change(action, members[index], { a, b, serial });
    }
    for (const [shown, member] of members.entries()) {
      const expected = model.seenThrough(member).map((entry) => `${entry.a},${entry.b},${entry.serial} `);
      deepStrictEqual(loft[`show${shown}`](table), expected.join(""));
    }
  }
}

for (const members of STRUCTS) {
  test(members.map(typeOf).join(", "), async () => {
    for (const settings of TIER_SETTINGS) {
      const loft = await functionsOf(programFor(members), { ...settings, verifies: true, edition: "2026" });
      const plans = fc.array(steps, { maxLength: 50, size: "max" });
      fc.assert(
        fc.property(plans, (plan) => follow(members, loft, plan)),
        runs(20),
      );
    }
  });
}

test.run();
