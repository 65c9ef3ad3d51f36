import * as assert from "uvu/assert";
import { EDITIONS } from "../../lib/engine/entries/tools.js";
import { MODES, transcript } from "./transcript.js";

/** The program prints these lines in both editions, interpreted and compiled. */
export async function prints(source: string, lines: readonly string[]): Promise<void> {
  for (const edition of EDITIONS)
    for (const mode of ["interp", "jit"])
      assert.fixture(
        await transcript(source, { ...MODES[mode], edition }),
        `${lines.join("\n")}\n`,
        `${edition}, ${mode}`,
      );
}

/** Each expression prints as the text beside it. */
export function evaluates(header: string, cases: readonly (readonly [expression: string, printed: string])[]) {
  const body = cases.map(([expression], index) => `v${index} = ${expression}; println("${index}: {v${index}}");`);
  return prints(
    `${header}\nfn main() {\n${body.join("\n")}\n}`,
    cases.map(([, printed], index) => `${index}: ${printed}`),
  );
}
