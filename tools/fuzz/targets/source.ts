/** Any source file gives diagnostics that can be shown, or a program that lowers, verifies and compiles. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../../lib/engine/entries/node-tools.js";
import { type Compilation, Machine, renderReport } from "../../../lib/engine/entries/tools.js";
import type { Target } from "../campaign.js";
import { compileWatched, type Finding } from "../differential.js";
import { generateProgram } from "../generate/program.js";
import { SealedHost } from "../host.js";
import { mutate } from "../mutate.js";
import { Random } from "../random.js";
import { shrinkText } from "../shrink.js";
import { watched } from "../watchdog.js";

const WORDS =
  `and as break continue else enum false fn for if in interface is match null or pub return struct true type use
  while yield from par parallel const computed assert limit not self Self both T op rev sizeof integer float single text boolean
  character u8 i32 vector sorted index hash iterator reference len map filter reduce next parse main _ #index #remove #first
  #break #fields ( ) [ ] { } {{ < > , ; : :: . .. ..= => -> = += == != ! ? ?? & && | || + - * ** / % ^ ~ << >> @ # $ " ' \` \\ // [] () ""`.split(
    /\s+/,
  );
const MAX_SAMPLE_BYTES = 3000;

/** The specs show the corners of the language that the generator leaves out. */
function writtenSamples(): string[] {
  const directory = join(packageRoot(), "spec", "language");
  const names = readdirSync(directory, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".loft"));
  const texts = names.sort().map((name) => readFileSync(join(directory, name), "latin1").replace(/^\s*\/\/.*\n/gm, ""));
  return texts.filter(({ length }) => length <= MAX_SAMPLE_BYTES);
}

function badDiagnostic({ diagnostics }: Compilation): Finding | undefined {
  for (const diagnostic of diagnostics) {
    const { span, message } = diagnostic;
    const shown = renderReport(diagnostic, false);
    if (!(span.start >= 0 && span.start <= span.end && span.start <= span.file.text.length))
      return { kind: "a diagnostic lies outside its file", detail: shown };
    if (/\bundefined\b|\[object /.test(message) && !/undefined|object/.test(span.file.text))
      return { kind: "a diagnostic shows a JavaScript value", detail: shown };
  }
  return undefined;
}

export function source(): Target {
  const written = writtenSamples();
  const tally = { "refused by the parser": 0, "refused by the checker": 0, "lowered and compiled": 0 };
  return {
    tally,
    shrink: shrinkText,
    input(seed) {
      const random = new Random(seed);
      const generated = (): string => Buffer.from(generateProgram(random.between(0, 2 ** 30))).toString("latin1");
      return mutate(
        random,
        () => (written.length > 0 && random.chance(0.9) ? random.pick(written) : generated()),
        WORDS,
      );
    },
    async check(input) {
      const compilation = compileWatched(Buffer.from(input, "latin1"));
      const finding = badDiagnostic(compilation);
      if (finding || compilation.hasErrors) {
        tally[
          compilation.diagnostics.some(({ code }) => code === "syntax")
            ? "refused by the parser"
            : "refused by the checker"
        ]++;
        return finding;
      }
      // It is not run, because it need not end.
      const options = { host: new SealedHost(), tier: "jit", verifies: true } as const;
      const { program, jit } = await watched(() => Machine.start(compilation, compilation.entryPoints, options));
      watched(() => program.functions.filter(({ origin }) => origin === "user").map((func) => jit?.sourceOf(func)));
      tally["lowered and compiled"]++;
      return undefined;
    },
  };
}
