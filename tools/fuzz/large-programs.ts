/** Programs that are large in one direction each, with what they must print. */

export interface LargeProgram {
  /** A size above real use, at which the program must still work. */
  readonly size: number;
  source(size: number): string;
  output(size: number): string;
}

function list(count: number, item: (index: number) => string, separator: string): string {
  return Array.from({ length: count }, (_, index) => item(index)).join(separator);
}

function sumBelow(count: number): number {
  return (count * (count - 1)) / 2;
}

/** Calls `f` often enough for the default tier to give it quick code, and prints its result for 1. */
function calling(definitions: string): string {
  return `${definitions}\nfn main() {\n  last = 0;\n  for pass in 0..450 { last = f(pass / 449); }\n  println("{last}");\n}\n`;
}

function sized(size: number, definitions: (size: number) => string, result: (size: number) => number): LargeProgram {
  return { size, source: (n) => calling(definitions(n)), output: (n) => `${result(n)}\n` };
}

function once(size: number, source: (size: number) => string, result: (size: number) => number | string): LargeProgram {
  return { size, source, output: (n) => `${result(n)}\n` };
}

const f = (body: string): string => `fn f(x: integer) -> integer {\n${body}\n}`;
const printing = (body: string, shown: string): string => `fn main() {\n${body}\nprintln("${shown}");\n}\n`;

export const LARGE_PROGRAMS: Record<string, LargeProgram> = {
  terms: sized(
    10_000,
    (n) => f(list(n, (k) => (k % 2 ? "x" : "1"), " + ")),
    (n) => n,
  ),
  "text terms": once(
    10_000,
    (n) => printing(`t = "a"; all = ${list(n, () => "t", " + ")};`, "{len(all)}"),
    (n) => n,
  ),
  conditions: sized(
    10_000,
    (n) => f(`if ${list(n, (k) => `x != ${k + 2}`, " && ")} { 7 } else { 8 }`),
    () => 7,
  ),
  "else ifs": sized(
    2000,
    (n) => f(`${list(n + 1, (k) => `if x == ${n + 1 - k} { ${k} }`, " else ")} else { -1 }`),
    (n) => n,
  ),
  "assigning else ifs": sized(
    2000,
    (n) => f(`y = 0;\n${list(n + 1, (k) => `if x == ${n + 1 - k} { y = ${k}; }`, " else ")}\ny`),
    (n) => n,
  ),
  "match arms": sized(
    2000,
    (n) => f(`match x { ${list(n, (k) => `${n - k} => ${k}`, ",\n")}, _ => -1 }`),
    (n) => n - 1,
  ),
  ifs: sized(
    2000,
    (n) => f(`y = 0;\n${list(n, (k) => `if x < ${k + 2} { y += 1; }`, "\n")}\ny`),
    (n) => n,
  ),
  loops: sized(
    1000,
    (n) => f(`y = 0;\n${list(n, () => "for i in 0..x { y += i + 1; }", "\n")}\ny`),
    (n) => n,
  ),
  variables: sized(
    10_000,
    (n) => f(`v0 = x;\n${list(n, (k) => `v${k + 1} = v${k} + 1;`, "\n")}\nv${n}`),
    (n) => n + 1,
  ),
  functions: once(
    5000,
    (n) =>
      `${list(n, (k) => `fn g${k}(x: integer) -> integer { g${k + 1}(x) + 1 }`, "\n")}\nfn g${n}(x: integer) -> integer { x }\n${printing("", "{g0(0)}")}`,
    (n) => n,
  ),
  fields: once(
    1000,
    (n) =>
      `struct Wide { ${list(n, (k) => `f${k}: integer`, ", ")} }\n${printing(`all = [Wide { f${n - 1}: 5 }]; one = all[0];`, `{one.f${n - 1}}`)}`,
    () => 5,
  ),
  elements: once(100_000, (n) => printing(`all = [${list(n, String, ", ")}];`, "{sum_of(all)}"), sumBelow),
  "computed elements": once(
    20_000,
    (n) => printing(`x = len(arguments()); all = [${list(n, (k) => `x + ${k}`, ", ")}];`, "{sum_of(all)}"),
    sumBelow,
  ),
  "text elements": once(
    100_000,
    (n) => printing(`all = [${list(n, (k) => `"${k}"`, ", ")}];`, "{all[-1]}"),
    (n) => n - 1,
  ),
  "record elements": once(
    20_000,
    (n) =>
      `struct P { n: integer, t: text }\n${printing(`all = [${list(n, (k) => `P { n: ${k}, t: "a" }`, ",\n")}];`, "{all[-1].n}")}`,
    (n) => n - 1,
  ),
  recursion: once(
    100_000,
    (n) => `${f("if x == 0 { 0 } else { 1 + f(x - 1) }")}\n${printing("", `{f(${n})}`)}`,
    (n) => n,
  ),
  "recursion through loops and records": once(
    100_000,
    (n) =>
      `struct P { n: integer }\n${f("p = P { n: 0 };\nfor i in 0..min(x, 1) { p.n += 1 + i + f(x - 1); }\np.n")}\n${printing("", `{f(${n})}`)}`,
    (n) => n,
  ),
  brackets: sized(
    900,
    (n) => f(`${"(1 + ".repeat(n)}x${")".repeat(n)}`),
    (n) => n + 1,
  ),
  blocks: sized(
    300,
    (n) => f(`y = 0;\n${"if x > 0 { y += 1;\n".repeat(n)}${"}".repeat(n)}\ny`),
    (n) => n,
  ),
  "nested loops": sized(
    100,
    (n) => f(`y = 0;\n${list(n, (k) => `for i${k} in 0..x { y += 1;`, "\n")}${"}".repeat(n)}\ny`),
    (n) => n,
  ),
};
