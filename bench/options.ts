import { statSync } from "node:fs";
import { parseArgs } from "node:util";
import { EDITIONS } from "../lib/engine/entries/main-thread.js";
import type { Edition } from "../lib/engine/entries/tools.js";
import { oneOf, UsageError, wholeNumber } from "../tools/options/flag.js";

/** What the default tier, `auto`, can be measured against. */
export const RIVALS = ["interp", "quick", "unprofiled", "twin", "peer-interp", "peer-native"] as const;
export type Contestant = "auto" | (typeof RIVALS)[number];

export const HELP = `Usage: loft-jit bench [options] FILE...

Runs each program in fresh processes, taking turns, and checks that all give the same output. A program that
prints "time: 12ms" is judged by that, and any other by the time of its whole process.

  --peer PATH       also run upstream's loft, with --interpret and --native-release
  --against A,B     the rivals: ${RIVALS.join(", ")} (interp, and with --peer both of its own)
                    twin is the Rust file of the same name beside each program, and needs rustc
  --runs N          cold runs of each (5); a rival that takes over 3 s and 5 times as long runs once
  --warm SECONDS    how long to repeat main in one process (1); 0 leaves out warm times and hot code
  --timeout SECONDS give up on one run after this long (300)
  --lib DIR         also look for libraries in DIR (repeatable)
  --edition E       read the programs as Loft ${EDITIONS.join(" or ")}; the peer is not told
  --json            print the results as JSON
  --save FILE       write that JSON to FILE
  --compare FILE    show the ratios to saved results

Exit codes: 0 success; 1 a usage error, a program that fails in loft-jit, or outputs that differ.
`;

export interface Options {
  readonly paths: readonly string[];
  readonly contestants: readonly Contestant[];
  readonly peer?: string;
  readonly libraries: readonly string[];
  readonly edition?: Edition;
  readonly runs: number;
  readonly warmSeconds: number;
  readonly timeoutSeconds: number;
  readonly json: boolean;
  readonly save?: string;
  readonly compare?: string;
}

const TEXT = { type: "string" } as const;
const FLAGS = {
  peer: TEXT,
  against: TEXT,
  edition: TEXT,
  runs: TEXT,
  warm: TEXT,
  timeout: TEXT,
  save: TEXT,
  compare: TEXT,
  lib: { type: "string", multiple: true },
  json: { type: "boolean" },
  help: { type: "boolean", short: "h" },
} as const;

function parse(args: string[]): ReturnType<typeof parseArgs<{ options: typeof FLAGS; allowPositionals: true }>> {
  try {
    return parseArgs({ args, options: FLAGS, allowPositionals: true });
  } catch (error) {
    throw new UsageError((error as Error).message.split(/\.\s/)[0].replace(/^\w/, (letter) => letter.toLowerCase()));
  }
}

function positive(flag: string, value: string): number {
  if (wholeNumber(flag, value) === 0) throw new UsageError(`${flag} must be at least 1`);
  return Number(value);
}

/** Undefined when help was asked for. */
export function parseOptions(words: string[]): Options | undefined {
  const { values, positionals: paths } = parse(words);
  const {
    peer,
    against = peer ? "interp,peer-interp,peer-native" : "interp",
    runs = "5",
    warm = "1",
    timeout = "300",
    lib = [],
    json = false,
    save,
    compare,
  } = values;
  if (values.help) return undefined;
  if (paths.length === 0) throw new UsageError("bench needs a Loft file");
  for (const path of paths)
    if (!statSync(path, { throwIfNoEntry: false })?.isFile())
      throw new UsageError(`cannot read '${path}': no such file`);
  const rivals = new Set(
    against
      .split(",")
      .filter(Boolean)
      .map((name) => oneOf("--against", RIVALS, name)),
  );
  if (!peer && [...rivals].some(isPeer)) throw new UsageError("--against names the peer, so it needs --peer PATH");
  const times = {
    runs: positive("--runs", runs),
    warmSeconds: wholeNumber("--warm", warm),
    timeoutSeconds: Math.min(positive("--timeout", timeout), 2 ** 21),
  };
  const edition = values.edition === undefined ? undefined : oneOf("--edition", EDITIONS, values.edition);
  return { paths, contestants: ["auto", ...rivals], peer, libraries: lib, edition, json, save, compare, ...times };
}

export function isPeer(contestant: Contestant): boolean {
  return contestant.startsWith("peer-");
}

export function isOurs(contestant: Contestant): boolean {
  return contestant !== "twin" && !isPeer(contestant);
}
