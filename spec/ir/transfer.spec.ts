/** A program that has been posted to another thread is the same program. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { DECLARED } from "../../lib/engine/declarations.js";
import { nodeHost } from "../../lib/engine/entries/node-tools.js";
import { compile, Machine } from "../../lib/engine/entries/tools.js";
import { printFunction } from "../../lib/ir/print.js";
import { BASIC_SHAPES } from "../../lib/ir/shape.js";
import { ProgramReader, plainProgram } from "../../lib/ir/transfer.js";
import { verify } from "../../lib/ir/verify.js";
import { LOFT_SUPPORT, ROOT } from "../support/paths.js";

const host = nodeHost({ write: () => undefined, writeError: () => undefined });
const place = (site) => site && `${site.span.file.path}:${site.span.start}-${site.span.end}`;
const shape = (type) => (BASIC_SHAPES.includes(type) ? type.kind : `${type.name} ${type.id}`);

function describe(func) {
  // The names of variables are only for dumps, and are not sent.
  for (const { params, values } of func.blocks) for (const value of [...params, ...values]) value.name = undefined;
  const details = [...func.instructions()].map(({ site, type, slot, declared }) =>
    [place(site), shape(type), slot && shape(slot.shape), JSON.stringify(declared)].join(),
  );
  return [printFunction(func), place(func), ...func.blocks.map(({ loopSite }) => place(loopSite)), ...details].join(
    "\n",
  );
}

for (const [folder, edition] of Object.entries({ language: "0.8.4", "editions/2026": "2026" }))
  test(`the programs under ${folder}`, async () => {
    const directory = join(ROOT, "spec", folder);
    let compared = 0;
    for (const name of readdirSync(directory, { recursive: true }).filter((each) => each.endsWith(".loft"))) {
      const path = join(directory, name);
      const compilation = compile(path, readFileSync(path), { host, edition, libraryDirectories: [LOFT_SUPPORT] });
      if (compilation.hasErrors) continue;
      const { program } = await Machine.start(compilation, compilation.entryPoints, { host, tier: "interp" });
      const posted = structuredClone(plainProgram(program, compilation.files));
      const received = new ProgramReader(posted, DECLARED.ofNative).program;
      for (const func of received.functions) verify(func);
      assert.is(received.checksLocks, program.checksLocks);
      assert.fixture(received.functions.map(describe).join("\n"), program.functions.map(describe).join("\n"), name);
      compared++;
    }
    assert.ok(compared > 0);
  });

test.run();
