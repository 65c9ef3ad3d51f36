/** A large library under many short test files, as real projects have. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const [MODULES, FUNCTIONS_PER_MODULE, TESTS_PER_FILE] = [20, 50, 10];

function numbered(count: number, make: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => make(index)).join("\n");
}

function moduleText(module: number): string {
  const func = (index: number): string => `pub fn score_${module}_${index}(cells: vector<Cell${module}>) -> integer {
  total = 0;
  for cell in cells if cell.weight % ${index + 2} != 1 {
    for turn in 0..3 {
      total += if cell.weight > turn * ${index} { cell.weight - turn } else { len(cell.label) };
    }
  }
  total
}
`;
  return `pub struct Cell${module} { weight: integer, label: text }
pub fn cells_${module}(count: integer) -> vector<Cell${module}> {
  [for n in 0..count { Cell${module} { weight: n * 7 % 101, label: "c{n}" } }]
}
${numbered(FUNCTIONS_PER_MODULE, func)}`;
}

/** Writes 10,000 lines of libraries and that many test files. Gives the arguments of `test`. */
export function writeTestSuite(directory: string, files: number): string[] {
  const [library, tests] = ["lib", "tests"].map((name) => join(directory, name));
  for (const folder of [library, tests]) mkdirSync(folder, { recursive: true });
  for (let module = 0; module < MODULES; module++)
    writeFileSync(join(library, `part${module}.loft`), moduleText(module));
  writeFileSync(
    join(library, "whole.loft"),
    numbered(MODULES, (module) => `use part${module};`),
  );
  for (let file = 0; file < files; file++) {
    const test = (index: number): string => {
      const [module, func] = [(file + index) % MODULES, (file * 7 + index) % FUNCTIONS_PER_MODULE];
      return `fn test_${index}() { assert(score_${module}_${func}(cells_${module}(200)) > 0, "scored"); }`;
    };
    writeFileSync(join(tests, `t${file}.loft`), `use whole;\n${numbered(TESTS_PER_FILE, test)}`);
  }
  return ["--lib", library, tests];
}
