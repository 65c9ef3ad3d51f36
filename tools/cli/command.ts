/** Reads the command line into plain data, so that it can be handed to the program's thread. */
import type { DumpForm, Settings, Tier } from "../../lib/index.js";
import { type Flag, UsageError, wholeNumber } from "./flag.js";
import { LIBRARY_FLAGS } from "./library-flags.js";

export interface Options {
  settings: { -readonly [K in keyof Settings]: Settings[K] };
  libraryDirectories: string[];
  project?: string;
  tracesJit: boolean;
  showsStats: boolean;
  hidesWarnings: boolean;
  dumpForm?: DumpForm;
}

export type CommandName = "run" | "test" | "check" | "dump" | "help" | "version" | "log-config";

export interface Command extends Options {
  name: CommandName;
  /** The file, or for `test` any number of paths. */
  paths: string[];
}

const TIER_NAMES: readonly string[] = ["auto", "interp", "jit"] satisfies Tier[];
const COMMANDS: readonly string[] = ["run", "test", "check", "dump", "help"] satisfies CommandName[];

const becomes = (name: CommandName): Flag => ({ apply: (command) => (command.name = name) });
const tier = (name: Tier): Flag => ({ apply: ({ settings }) => (settings.tier = name) });
const dumps = (form: DumpForm): Flag => ({ apply: (command) => (command.dumpForm = form) });

const FLAGS: ReadonlyMap<string, Flag> = new Map(
  Object.entries({
    "--tier": {
      value: TIER_NAMES.join("|"),
      apply({ settings }, value) {
        if (!TIER_NAMES.includes(value)) throw new UsageError(`--tier takes ${TIER_NAMES.join(", ")}, not '${value}'`);
        settings.tier = value as Tier;
      },
    },
    "--lib": { value: "DIR", apply: ({ libraryDirectories }, value) => libraryDirectories.push(value) },
    "--project": { value: "DIR", apply: (command, value) => (command.project = value) },
    ...LIBRARY_FLAGS,
    "--trace-jit": { apply: (command) => (command.tracesJit = true) },
    "--stats": { apply: (command) => (command.showsStats = true) },
    "--no-warnings": { apply: (command) => (command.hidesWarnings = true) },
    "--jit-threshold": {
      value: "N",
      apply: ({ settings }, value) => (settings.threshold = wholeNumber("--jit-threshold", value)),
    },
    "--disable-pass": {
      value: "NAME",
      apply: ({ settings }, value) =>
        (settings.disabledPasses = [...(settings.disabledPasses ?? []), ...value.split(",")]),
    },
    "--verify": { apply: ({ settings }) => (settings.verifies = true) },
    "--ir": dumps("ir"),
    "--js": dumps("js"),
    "--layout": dumps("layout"),
    "--help": becomes("help"),
    "-h": becomes("help"),
    "-?": becomes("help"),
    "--version": becomes("version"),
    // Upstream's spellings. Its `--path` says where its default library is; ours is built in.
    "--tests": becomes("test"),
    "--check": becomes("check"),
    "--dump": becomes("dump"),
    "--interpret": tier("interp"),
    "--bytecode": tier("interp"),
    "--native": tier("auto"),
    "--native-release": tier("auto"),
    "--path": { value: "DIR", apply: () => undefined },
  } satisfies Record<string, Flag>),
);

export function emptyCommand(name: CommandName): Command {
  return {
    name,
    paths: [],
    settings: {},
    libraryDirectories: [],
    tracesJit: false,
    showsStats: false,
    hidesWarnings: false,
  };
}

/** Applies the flag at the front of `words`, taking it and its value off. False when it is not one of ours. */
export function takeFlag(command: Command, words: string[]): boolean {
  const [, name, attached] = /^([^=]*)(?:=(.*))?$/s.exec(words[0]) ?? [];
  const flag = FLAGS.get(name);
  if (!flag) return false;
  words.shift();
  if (!flag.value && attached !== undefined) throw new UsageError(`${name} takes no value`);
  const isLeftOut = flag.isOptional && attached === undefined && (words[0]?.startsWith("-") ?? true);
  const value = flag.value && !isLeftOut ? (attached ?? words.shift()) : "";
  if (value === undefined) throw new UsageError(`${name} needs a value: ${name} ${flag.value}`);
  flag.apply(command, value);
  return true;
}

export function parseCommand(argv: readonly string[]): Command {
  const words = [...argv];
  const command = emptyCommand("run");
  let isNamed = false;
  while (words.length > 0) {
    const [word] = words;
    if (command.name === "run" && command.paths.length > 0) {
      command.settings.args = word === "--" ? words.slice(1) : words;
      break;
    }
    if (word === "--") command.paths.push(...words.splice(0, 2).slice(1));
    else if (word.startsWith("-")) {
      if (!takeFlag(command, words)) throw new UsageError(`unknown option '${word}'`);
    } else if (!isNamed && command.name === "run" && COMMANDS.includes(word)) {
      command.name = words.shift() as CommandName;
      isNamed = true;
    } else command.paths.push(words.shift() as string);
  }
  const takesOneFile = command.name === "run" || command.name === "check" || command.name === "dump";
  if (takesOneFile && command.paths.length !== 1)
    throw new UsageError(
      command.paths.length === 0 ? `${command.name} needs a Loft file` : `${command.name} takes one file`,
    );
  return command;
}
