import { test } from "uvu";
import * as assert from "uvu/assert";
import { nodeHost } from "../../lib/engine/entries/node-tools.js";
import { compile, entriesToRun } from "../../lib/engine/entries/tools.js";
import { constant } from "../../lib/ir/ir.js";
import { FLOAT } from "../../lib/ir/shape.js";
import { verify } from "../../lib/ir/verify.js";

function lowered() {
  const host = nodeHost({ write: () => undefined, writeError: () => undefined });
  const compilation = compile("main.loft", 'fn main() { t = 0; for i in 0..9 { t = t * 2 + i; } print("{t}"); }', {
    host,
  });
  const [func] = compilation.lower(entriesToRun(compilation)).functions;
  const find = (op) => [...func.instructions()].find((value) => value.op === op);
  return { func, find };
}

const DAMAGE = {
  "takes integer, not float": ({ find }) => (find("int.mul").args[1] = constant(2, FLOAT)),
  "has 1 operands": ({ find }) => find("int.mul").args.pop(),
  "does not dominate its use": ({ find }) => (find("int.to.text").args[0] = find("int.mul")),
  "which is not defined": ({ find }) => find("int.mul").block.values.shift(),
  "has the wrong arguments": ({ func }) => func.blocks[0].end.edges[0].args.pop(),
};

for (const [message, damage] of Object.entries(DAMAGE)) {
  test(`the verifier reports: ${message}`, () => {
    const sample = lowered();
    verify(sample.func);
    damage(sample);
    assert.throws(() => verify(sample.func), new RegExp(message));
  });
}

test.run();
