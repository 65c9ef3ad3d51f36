/** The options of upstream's `loft`, so that scripts written for it work. */
import type { Tier } from "../../lib/engine/entries/tools.js";
import type { CommandName } from "./command.js";
import { type Flag, UsageError } from "./flag.js";

export const becomes = (name: CommandName): Flag => ({ apply: (command) => (command.name = name) });
const tier = (name: Tier): Flag => ({ apply: ({ settings }) => (settings.tier = name) });

function unsupported(name: string, what: string): Flag {
  return {
    apply() {
      throw new UsageError(`${name}: loft-jit makes no ${what}. 'build' writes a bundle, and 'check' only compiles`);
    },
  };
}

/** These choose how a program runs. Upstream's `--path` says where its default library is; ours is built in. */
const RUN_FLAGS: Readonly<Record<string, Flag>> = {
  "--interpret": tier("interp"),
  "--bytecode": tier("interp"),
  "--native": tier("auto"),
  "--native-release": tier("auto"),
  "--native-debug": tier("auto"),
  "--native-c": tier("auto"),
  "--ship": tier("auto"),
  "--path": { value: "DIR", apply: () => undefined },
};

export const UPSTREAM_FLAGS: Readonly<Record<string, Flag>> = {
  ...RUN_FLAGS,
  "--tests": becomes("test"),
  "--check": { apply: (command) => (command.name = command.name === "format" ? "format-check" : "check") },
  "--format": becomes("format"),
  "--format-check": becomes("format-check"),
  "--dump": becomes("dump"),
  "--native-emit": unsupported("--native-emit", "Rust or C source"),
  "--native-wasm": unsupported("--native-wasm", "WebAssembly"),
  "--html": unsupported("--html", "web page of a program"),
};

/** Upstream takes these as its own also after the program's file. */
export const TRAILING_FLAGS: readonly string[] = [...Object.keys(RUN_FLAGS), "--lib", "--no-warnings"];
