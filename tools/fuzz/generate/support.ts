/** The record types of a program, and fixed definitions that generated code may use. */
import { COLOURS, VARIANTS } from "./aggregates.js";
import type { Scope, Topic, Type, Variable, World } from "./scope.js";

const FIELD_TYPES: readonly (readonly [Type, Topic])[] = [
  ...["integer", "integer", "u8", "i8", "u16", "i16", "i32", "integer limit(10, 20)", "boolean"].map(
    (type) => [type, "core"] as const,
  ),
  ["float", "float"],
  ["float", "float"],
  ["single", "float"],
  ["text", "text"],
  ["character", "text"],
  ["Colour", "variant"],
];
const KEYED_TYPES = ["sorted<Entry[id]>", "sorted<Entry[-id]>", "index<Entry[id]>", "hash<Entry[id]>"];

/** Each goes by the first name that it defines. One that needs another stands before it. */
const HELPERS = [
  ...["integer", "float", "text", "Point"].map(
    (type) =>
      `fn unless_${type.toLowerCase()}(gone: boolean, value: ${type}) -> ${type} { if gone { null } else { value } }`,
  ),
  ...["u8", "i32"].map(
    (type) =>
      `fn ${type}_vector(all: vector<integer>) -> vector<${type}> { made: vector<${type}> = []; for one in all { made += [one]; } made }`,
  ),
  "PRIMES = [2, 3, 5, 7, 4294967311];",
  "fn either<T>(first: boolean, one: T, other: T) -> T { if first { one } else { other } }",
  "fn larger<T: Ordered>(one: T, other: T) -> T { if one < other { other } else { one } }",
  "fn mixed(value: integer, with: integer = 3, then: integer = with) -> integer { (value ^ with) >> (then & 3) }",
  "fn counting(start: integer) -> iterator<integer> { for step in 0..5 { yield start ^ step; } }",
  "struct Countdown { left: integer }\nfn next(self: Countdown) -> integer { self.left -= 1; if self.left < 0 { null } else { self.left } }",
  "struct Interval { low: integer = 2, high: integer, bits: integer computed($.low ^ $.high) }",
  "fn weigh<T: Heavy>(thing: T) -> integer { thing.weight() }\ninterface Heavy { fn weight(self: Self) -> integer }\nfn weight(self: Point) -> integer { self.n }",
  "fn peek(point: const Point) -> integer { point.n }",
  'fn reparsed(point: Point) -> Point { json = "{point:j}"; Point.parse(json) }',
  "fn extent(self: Dot) -> integer { 0 }\nfn extent(self: Line) -> integer { self.reach }\nfn extent(self: Label) -> integer { len(self.words) }",
  "fn shape(made: Shape) -> Shape { made }",
  "fn room(table: Table) -> boolean { table.added += 1; table.added < 30 }",
];

export function fieldList(fields: readonly Variable[]): string {
  return fields.map(({ name, type }) => `${name}: ${type}`).join(", ");
}

export function defineRecords(scope: Scope): void {
  const { random, world } = scope;
  const allowed = FIELD_TYPES.filter(([, topic]) => scope.has(topic));
  const scalars = (prefix: string, most: number): Variable[] =>
    random.several(1, most, (index) => ({ name: `${prefix}${index}`, type: random.pick(allowed)[0] }));
  world.records.set("Point", [{ name: "n", type: "integer" }, ...scalars("p", 3)]);
  world.records.set("Body", [
    ...scalars("b", 2),
    { name: "at", type: "Point" },
    ...(scope.has("vector") ? [{ name: "items", type: random.pick(["vector<integer>", "vector<Point>"]) }] : []),
    ...(scope.has("variant") && random.chance(0.3) ? [{ name: "form", type: "Shape" }] : []),
  ]);
  world.records.set("Entry", [
    { name: "id", type: "integer", isFixed: true },
    { name: "note", type: "text" },
    { name: "amount", type: "integer" },
  ]);
  world.records.set("Table", [
    { name: "added", type: "integer", isFixed: true },
    // The keyed fields after such a vector share its records.
    ...(random.chance(0.3) ? [{ name: "list", type: "vector<Entry>" }] : []),
    ...random.several(1, 2, (index) => ({ name: `c${index}`, type: random.pick(KEYED_TYPES) })),
  ]);
}

/** Puts what the source uses before it. */
export function withSupport({ records }: World, source: string): string {
  const variants = Object.entries(VARIANTS).map(([variant, fields]) => {
    const listed = fieldList(Object.entries(fields).map(([name, type]) => ({ name, type })));
    return listed ? `${variant} { ${listed} }` : variant;
  });
  const definitions = [
    ...HELPERS,
    ...[...records].reverse().map(([name, fields]) => `struct ${name} { ${fieldList(fields)} }`),
    `enum Shape { ${variants.join(", ")} }`,
    `enum Colour { ${COLOURS.join(", ")} }`,
  ];
  return definitions.reduce((whole, definition) => {
    const name = /^(?:\w+ (?=\w))?(\w+)/.exec(definition)?.[1];
    return new RegExp(`\\b${name}\\b`).test(whole) ? `${definition}\n${whole}` : whole;
  }, source);
}
