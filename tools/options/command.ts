/** Reads the command line into plain data, so that it can be handed to the program's thread. */
import type { DumpForm, Settings, Sources, Tier } from "../../lib/engine/entries/tools.js";
import { COMPILER_FLAGS, type CompilerOptions } from "./compiler-flags.js";
import { type Flag, oneOf, UsageError, wholeNumber } from "./flag.js";
import { LIBRARY_FLAGS } from "./library-flags.js";
import { TEST_FLAGS, type TestOptions } from "./test-flags.js";
import { becomes, TRAILING_FLAGS, UPSTREAM_FLAGS } from "./upstream-flags.js";

export interface Options extends CompilerOptions {
  settings: { -readonly [K in keyof Settings]: Settings[K] };
  libraryDirectories: string[];
  project?: string;
  /** The entry file of each package that the project's manifest names. */
  packages?: Readonly<Record<string, string>>;
  /** The program that a bundle carries, in place of a file. */
  sources?: Sources;
  tracesJit: boolean;
  showsStats: boolean;
  /** For `bench`: report peak memory, then repeat `main` for this long. */
  repeatSeconds?: number;
  dumpForm?: DumpForm;
}

const COMMANDS = ["run", "test", "check", "dump", "build", "format", "help"] as const;
export type CommandName = (typeof COMMANDS)[number] | "format-check" | "version" | "log-config";

export interface Command extends Options, TestOptions {
  name: CommandName;
  /** The command line has the name; `loft-jit FILE`, as upstream spells a run, has none. */
  isNamed?: boolean;
  paths: string[];
  /** Where `build` writes. */
  output?: string;
  /** The member of a workspace to work on. */
  member?: string;
  /** Files that coverage counts even if no test uses them. */
  covered?: readonly string[];
  /** Folders whose code coverage leaves out. */
  uncovered?: readonly string[];
}

const TIER_NAMES: readonly Tier[] = ["auto", "interp", "jit", "quick"];

const dumps = (form: DumpForm): Flag => ({ apply: (command) => (command.dumpForm = form) });
const member: Flag = { value: "NAME", apply: (command, value) => (command.member = value) };
const output: Flag = { value: "FILE", apply: (command, value) => (command.output = value) };

const FLAGS: ReadonlyMap<string, Flag> = new Map(
  Object.entries({
    "--tier": {
      value: TIER_NAMES.join("|"),
      apply: ({ settings }, value) => (settings.tier = oneOf("--tier", TIER_NAMES, value)),
    },
    "--lib": { value: "DIR", apply: ({ libraryDirectories }, value) => libraryDirectories.push(value) },
    "--project": { value: "DIR", apply: (command, value) => (command.project = value) },
    "--package": member,
    "-p": member,
    "--output": output,
    "-o": output,
    ...COMPILER_FLAGS,
    ...LIBRARY_FLAGS,
    ...TEST_FLAGS,
    ...UPSTREAM_FLAGS,
    "--trace-jit": { apply: (command) => (command.tracesJit = true) },
    "--stats": { apply: (command) => (command.showsStats = true) },
    "--measure": {
      value: "SECONDS",
      apply: (command, value) => (command.repeatSeconds = wholeNumber("--measure", value)),
    },
    "--jit-threshold": {
      value: "N",
      apply: ({ settings }, value) => (settings.threshold = wholeNumber("--jit-threshold", value)),
    },
    "--quick-threshold": {
      value: "N",
      apply: ({ settings }, value) => (settings.quickThreshold = wholeNumber("--quick-threshold", value)),
    },
    "--verify": { apply: ({ settings }) => (settings.verifies = true) },
    "--ir": dumps("ir"),
    "--js": dumps("js"),
    "--quick": dumps("quick"),
    "--layout": dumps("layout"),
    "--help": becomes("help"),
    "-h": becomes("help"),
    "-?": becomes("help"),
    "--version": becomes("version"),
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
  };
}

/** Applies the flag at the front of `words`, taking it and its value off. False when it is not one of ours. */
export function takeFlag(command: Command, words: string[]): boolean {
  const [, name, attached] = /^([^=]*)(?:=(.*))?$/s.exec(words[0]) ?? [];
  const flag = FLAGS.get(name);
  if (!flag) return false;
  words.shift();
  if (!flag.value && attached !== undefined) throw new UsageError(`${name} takes no value`);
  const isLeftOut = flag.optional === "attached" || (flag.optional && (words[0]?.startsWith("-") ?? true));
  const value = attached ?? (flag.value && !isLeftOut ? words.shift() : "");
  if (value === undefined) throw new UsageError(`${name} needs a value: ${name} ${flag.value}`);
  flag.apply(command, value);
  return true;
}

/** Parts the flags with these names, and their values, from the other words. */
export function extractFlags(names: readonly string[], words: readonly string[]): { given: Command; rest: string[] } {
  const given = emptyCommand("run");
  const rest: string[] = [];
  for (const left = [...words]; left.length > 0; )
    if (names.includes(left[0].split("=")[0])) takeFlag(given, left);
    else rest.push(left.shift() as string);
  return { given, rest };
}

export function parseCommand(argv: readonly string[]): Command {
  const words = [...argv];
  const command = emptyCommand("run");
  while (words.length > 0) {
    const [word] = words;
    if (command.name === "run" && (command.paths.length > 0 || word === "--")) {
      command.settings.args = word === "--" ? words.slice(1) : words;
      break;
    }
    if (word === "--") command.paths.push(...words.splice(0, 2).slice(1));
    else if (word.startsWith("-") && word !== "-") {
      if (!takeFlag(command, words)) throw new UsageError(`unknown option '${word}'`);
    } else if (!command.isNamed && command.name === "run" && COMMANDS.some((name) => name === word)) {
      command.name = words.shift() as CommandName;
      command.isNamed = true;
    } else command.paths.push(words.shift() as string);
  }
  return command;
}

/**
 * The other reading of `loft-jit FILE words`, in which upstream's options among the words are options.
 * Undefined if it would be the same.
 */
export function withTrailingFlags(command: Command): Command | undefined {
  const { name, isNamed, sources, settings } = command;
  if (name !== "run" || isNamed || sources || !settings.args) return undefined;
  const other = structuredClone(command);
  const [words, args]: string[][] = [[...settings.args], []];
  while (words.length > 0) {
    const [word] = words;
    const lacksValue = FLAGS.get(word)?.value !== undefined && words.length === 1;
    if (word === "--") args.push(...words.splice(0).slice(1));
    else if (TRAILING_FLAGS.includes(word) && !lacksValue) takeFlag(other, words);
    else args.push(words.shift() as string);
  }
  other.settings.args = args;
  return args.length < settings.args.length ? other : undefined;
}

/** Refuses a command that lacks its file, or has an option that it would ignore. */
export function validate(command: Command): void {
  const { name, paths, settings } = command;
  const takesOneFile = name === "run" || name === "dump" || name === "build";
  if (paths.length === 0 && (takesOneFile || name === "check" || name.startsWith("format")))
    throw new UsageError(`${name} needs a Loft file, or a project: there is no loft.toml here or above`);
  if (takesOneFile && paths.length > 1) throw new UsageError(`${name} takes one file`);
  const owners = [
    ["--output", command.output, "build"],
    ["--coverage", command.coverageFile, "test"],
    ["--deps", command.dependencies, "test"],
    ["--measure", command.repeatSeconds, "run"],
    ["--save-profile", command.profileToSave, "run"],
    ["--use-profile", command.profileToUse, "run"],
  ] as const;
  for (const [flag, value, owner] of owners)
    if (value !== undefined && name !== owner) throw new UsageError(`${flag} is an option of '${owner}'`);
  if (command.deniesWarnings && name !== "test" && name !== "check")
    throw new UsageError("--deny-warnings is an option of 'test' and 'check'");
  if ((command.skippedDependencies || command.isStrictWithDependencies) && !command.dependencies)
    throw new UsageError("--skip and --strict-deps need --deps");
  if ((command.profileToSave ?? command.profileToUse) !== undefined && (settings.tier ?? "auto") !== "auto")
    throw new UsageError("only the default tier has a profile to save or use");
}
