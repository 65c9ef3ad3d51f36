import type { Host } from "../host/host.js";
import { printFunction } from "../ir/print.js";
import { printLayout } from "../ir/print-layout.js";
import type { Compilation } from "./compile.js";
import { Machine, type Settings } from "./machine.js";

export const DUMP_FORMS = ["ir", "js", "layout", "quick"] as const;
export type DumpForm = (typeof DUMP_FORMS)[number];

/** What the compiler makes of a program. `js` is optimised code and `quick` is quick code, both made without a profile. */
export async function dump(compilation: Compilation, form: DumpForm, host: Host, settings?: Settings): Promise<string> {
  const machine = await Machine.start(compilation, compilation.entryPoints, {
    ...settings,
    host,
    tier: form === "js" || form === "quick" ? "jit" : "interp",
  });
  const { functions, shapes } = machine.program;
  if (form === "layout")
    return shapes
      .filter(({ role }) => role === "struct" || role === "union")
      .map(printLayout)
      .join("\n");
  const own = functions.filter(({ origin }) => origin !== "builtIn");
  if (form === "ir") return own.map(printFunction).join("\n");
  return own.map((func) => machine.jit?.sourceOf(func, form === "quick" ? "quick" : "optimised")).join("\n");
}
