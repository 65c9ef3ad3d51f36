import * as assert from "uvu/assert";
import { nodeHost } from "../../lib/engine/entries/node-tools.js";
import { compile, entriesToRun, lineOf, Machine, runEntries } from "../../lib/engine/entries/tools.js";

/** Runs a program in this process. Gives what it printed or how it failed, and what the compiler made of it. */
export async function observe(source: string, settings = {}) {
  let output = "";
  const host = nodeHost({ write: (bytes) => (output += bytes), writeError: () => undefined });
  const compilation = compile("main.loft", source, { host });
  assert.equal(
    compilation.diagnostics.filter(({ severity }) => severity === "error").map(({ message }) => message),
    [],
  );
  const machine = await Machine.start(compilation, entriesToRun(compilation), {
    verifies: true,
    threshold: 60,
    ...settings,
    host,
  });
  const failure = runEntries(machine);
  if (failure)
    output += `${failure.message} in ${failure.frames.map(({ functionName, span }) => `${functionName}:${lineOf(span)}`).join(" < ")}`;
  const records = [...(machine.jit?.records.values() ?? [])];
  return { output, records, machine };
}

/** The code that runs while every guard holds. */
export function mainPath({ source }) {
  return source
    .slice(source.indexOf("var t"), source.indexOf("return bail(") >>> 0)
    .split("// back to the interpreter")[0];
}
