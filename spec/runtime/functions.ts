import { compile, type Edition, Machine, type Settings } from "../../lib/engine/entries/tools.js";
import { SealedHost } from "../../tools/fuzz/host.js";

/** Every tier; the last compiles after a few calls, so that later values meet its guesses. */
export const TIER_SETTINGS: Settings[] = [{ tier: "interp" }, { tier: "jit" }, { threshold: 3 }];

/** The functions of a Loft program, on values as the runtime stores them. A failure is given as an Error. */
export async function functionsOf(source: string, { edition, ...settings }: Settings & { edition?: Edition } = {}) {
  const host = new SealedHost();
  const compilation = compile("model.loft", source, { host, edition });
  if (compilation.hasErrors) throw new Error(compilation.diagnostics.map(({ message }) => message).join("\n"));
  const machine = await Machine.start(compilation, compilation.entryPoints, { ...settings, host });
  const callerOf =
    (entry) =>
    (...args) => {
      const outcome = machine.call(entry, args);
      return outcome.failure ? new Error(outcome.failure.message) : outcome.value;
    };
  return Object.fromEntries(compilation.entryPoints.map((entry) => [entry.name, callerOf(entry)]));
}
