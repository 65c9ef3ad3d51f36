import type { Host } from "../host/host.js";
import { printFunction } from "../ir/print.js";
import { printLayout } from "../ir/print-layout.js";
import type { Compilation } from "./compile.js";
import { Machine, type Settings } from "./machine.js";

export const DUMP_FORMS = ["ir", "js", "layout"] as const;
export type DumpForm = (typeof DUMP_FORMS)[number];

/** What the compiler makes of a program. The JavaScript is that of the `jit` tier, which has no profile. */
export async function dump(compilation: Compilation, form: DumpForm, host: Host, settings?: Settings): Promise<string> {
  const machine = await Machine.start(compilation, compilation.entryPoints, {
    ...settings,
    host,
    tier: form === "js" ? "jit" : "interp",
  });
  const { functions, shapes } = machine.program;
  if (form === "layout")
    return shapes
      .filter(({ role }) => role === "struct" || role === "union")
      .map(printLayout)
      .join("\n");
  const own = functions.filter(({ origin }) => origin !== "builtIn");
  return own.map((func) => (form === "ir" ? printFunction(func) : machine.jit?.sourceOf(func))).join("\n");
}
