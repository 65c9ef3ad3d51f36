/** A native that we lack costs nothing until it is called. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { nodeHost } from "../../lib/engine/entries/node-tools.js";
import { compile, entriesToRun, Machine, runEntries, SILENT } from "../../lib/engine/entries/tools.js";
import { browserHost } from "../../lib/host/browser/host.js";
import { prints } from "../support/prints.js";

const FAILURES = {
  'fn f(n: integer); #native "loft_gl_clear"':
    "native function not loaded: 'loft_gl_clear': Node has no windows, OpenGL or input devices",
  'fn f(n: integer); #native "loft_audio_stop"': "native function not loaded: 'loft_audio_stop': Node has no audio",
  'fn f(n: integer); #native "loft_text_height"':
    "native function not loaded: 'loft_text_height': loft-jit cannot draw fonts",
  'fn f(n: integer); #native "n_spans"': "native function not loaded: 'n_spans(integer)'",
};

for (const [declaration, message] of Object.entries(FAILURES))
  test(declaration, () =>
    prints(`${declaration}\nfn main() {\n  println("loaded");\n  f(1);\n}`, [
      "loaded",
      `failure at line 4: ${message}`,
    ]),
  );

test("a #c function is not bound to the native of its name", () =>
  prints('fn rand_seed(seed: integer);\n#c "seed" "void(int64_t)"\nfn main() { println("loaded"); rand_seed(1); }', [
    "loaded",
    "failure at line 3: 'rand_seed' is a #c function, and those are not supported yet",
  ]));

test("in a browser, what needs Node fails when it is called and the rest works", async () => {
  const host = { ...browserHost({ ...SILENT, builtIns: {} }), builtInLibrary: nodeHost(SILENT).builtInLibrary };
  const failureOf = async (statement: string) => {
    const source = `use crypto;
      fn is_match(pattern: text, input: text) -> boolean; #native
      fn ws_connect(url: text) -> integer; #native
      fn main() { ${statement}; }`;
    const compilation = compile("main.loft", source, { host });
    return runEntries(await Machine.start(compilation, entriesToRun(compilation), { host }))?.message;
  };
  assert.is(await failureOf('assert(is_match("^.+=$", hkdf_extract("", random_bytes(9))), "a key")'), undefined);
  assert.match(await failureOf("ed25519_public_key(random_bytes(32))"), "not available here");
  assert.match(await failureOf('ws_connect("ws://127.0.0.1:1")'), "not available here");
});

test.run();
