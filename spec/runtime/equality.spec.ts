/** Equality by content: of a list of different values, each made twice, only the twins are equal. */
import { generate } from "astring";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile, Machine } from "../../lib/engine/entries/tools.js";
import { equalityFor } from "../../lib/runtime/equality.js";
import { SealedHost } from "../../tools/fuzz/host.js";

const DECLARATIONS = `
  struct Empty {}
  struct Point { x: integer, y: float }
  struct Mixed { at: Point, name: text, on: boolean, letter: character, marks: vector<integer> }
  struct Tree { n: integer, children: vector<Tree> }
  struct Table { byX: hash<Point[x]> }
  struct Ordered { byX: sorted<Point[-x]> }
  enum Figure { Dot, Circle { radius: integer }, Square { side: integer }, Group { name: text, parts: vector<Figure> } }
  fn wide(low: integer) -> integer { (1 << 60) + low }
  fn root(x: float) -> float { sqrt(x) }
  fn twice(x: integer) -> integer { 2 * x }
  fn thrice(x: integer) -> integer { 3 * x }`;

const DIFFERENT = {
  Empty: ["Empty {}", "null"],
  Point: [
    "Point {}",
    "Point { x: 1 }",
    "Point { x: wide(1) }",
    "Point { x: wide(2) }",
    "Point { y: 0.3 }",
    "Point { y: 0.1 + 0.2 }",
    "Point { y: root(-1.0) }",
    "Point { x: null, y: null }",
    "null",
  ],
  Mixed: ["", "at: Point { x: 1 }", 'name: "a"', "name: null", "on: true", "letter: 'a'", "marks: [0]"].map(
    (field) => `Mixed { ${field} }`,
  ),
  Tree: ["[]", "[Tree {}]", "[Tree { children: [Tree {}] }]", "[Tree { children: [Tree { n: 1 }] }]"].map(
    (children) => `Tree { children: ${children} }`,
  ),
  Table: ["", "Point {}", "Point { y: 1.0 }", "Point {}, Point { x: 1 }"].map((all) => `Table { byX: [${all}] }`),
  Ordered: ["", "Point {}", "Point { x: 1 }", "Point {}, Point { x: 1 }"].map((all) => `Ordered { byX: [${all}] }`),
  Figure: [
    "Dot",
    "Circle { radius: 1 }",
    "Circle { radius: 2 }",
    "Square { side: 1 }",
    "Group {}",
    "Group { parts: [Circle { radius: 1 }] }",
    "Group { parts: [Square { side: 1 }] }",
    "null",
  ],
  "(integer, text)": ['(1, "a")', '(1, "b")', '(2, "a")'],
  "vector<integer>": ["[]", "null", "[1, 2]", "[2, 1]", "[1, 2, 0]", "[wide(1)]", "[wide(2)]", "[null]"],
  "vector<float>": ["[0.0]", "[root(-1.0)]", "[0.3]", "[0.1 + 0.2]"],
  "vector<vector<text>>": ["[]", "[[]]", '[["a"]]', '[["a"], []]', '[[], ["a"]]'],
  "vector<Point>": ["[]", "[Point {}]", "[Point { x: wide(1) }]", "[Point { x: wide(2) }]", "[Point { y: null }]"],
  "fn(integer) -> integer": ["twice", "thrice"],
};

for (const [type, values] of Object.entries(DIFFERENT)) {
  test(type, async () => {
    const makers = values.map((value, index) => `fn make${index}() -> ${type} { ${value} }`);
    const host = new SealedHost();
    const compilation = compile("equality.loft", [DECLARATIONS, ...makers].join("\n"), { host });
    assert.not(compilation.hasErrors, compilation.diagnostics.map(({ message }) => message).join("\n"));
    const entries = compilation.entryPoints.filter(({ name }) => name.startsWith("make"));
    const machine = await Machine.start(compilation, entries, { host });
    const { result } = machine.program.functions.find(({ name }) => name === "make0");
    const equals = equalityFor(machine.layouts.of(result), generate);
    const make = (index) => machine.call(entries[index], []).value;
    for (const [left, first] of values.entries())
      for (const [right, second] of values.entries())
        assert.is(equals(make(left), make(right)), left === right, `${first} against ${second}`);
  });
}

test.run();
