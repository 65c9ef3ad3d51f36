/** Measures start-up, checking, testing, memory and `par` against their targets: `npx tsx bench/targets.ts [NAME...]`. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { MemoryGauge } from "../lib/engine/entries/bench.js";
import { packageRoot } from "../lib/engine/entries/main-thread.js";
import { nodeHost } from "../lib/engine/entries/node-tools.js";
import { compile, Program } from "../lib/engine/entries/tools.js";
import type { Measurement } from "../tools/session/measure.js";
import { measurementOf, OUR_RUN, printedTimes } from "./contest.js";
import { type Command, medians } from "./medians.js";
import { type Finished, runProcess } from "./process.js";
import { writeTestSuite } from "./test-suite.js";

type Verdict = readonly [finding: string, isMet: boolean];

const directory = mkdtempSync(join(tmpdir(), "loft-jit-targets-"));
const CLI = OUR_RUN.slice(0, 2);

function written(name: string, source: string): string {
  writeFileSync(join(directory, name), source);
  return join(directory, name);
}

const par = (name: string, ...args: string[]): Command => [
  ...OUR_RUN,
  "--measure=0",
  join(packageRoot(), "bench", "par", `${name}.loft`),
  ...args,
];
const wall = ({ milliseconds }: Finished): number => milliseconds;
const printed = ({ stdout }: Finished): number => printedTimes(stdout)[0];
const peak = (run: Finished): number => (measurementOf(run) as Measurement).peakBytes;

function ratio(a: number, b: number, isMet: (ratio: number) => boolean): Verdict {
  return [`${a.toFixed(0)} ms / ${b.toFixed(0)} ms = ${(a / b).toFixed(2)}`, isMet(a / b)];
}

function longProgram(lines: number): string {
  const part = (n: number): string => `struct S${n} { id: integer, name: text, parts: vector<float> }
fn f${n}(s: S${n}, limit: integer) -> text {
  total = 0.0;
  for part in s.parts if part > 0.5 {
    total += part * ${n}.0;
  }
  if s.id > limit { return "{s.name}: {total:8.2}"; }
  "{len(s.parts)} of {limit + ${n}}"
}

`;
  return written(`long-${lines}.loft`, `${Array.from({ length: lines / 10 }, (_, n) => part(n)).join("")}fn main() {}`);
}

function wideRecords(fields: number): Command {
  const source = `struct Row { ${Array.from({ length: fields }, (_, n) => `f${n}: float`).join(", ")} }
fn work(row: Row) -> float { x = row.f3; for _ in 0..40 { x = sqrt(x + 2.0); } x }
fn main() {
  rows = [for n in 0..50000 { Row { f3: n as float } }];
  start = ticks();
  total = 0.0;
  for _ in 0..100 { for row in rows par(r = work(row), 2) { total += r; } }
  println("result: {total}  time: {(ticks() - start) / 1000}ms");
}`;
  return [...OUR_RUN, written(`wide-${fields}.loft`, source)];
}

/** The growth of the heap and of all buffers, after collecting, while the records are built. */
async function bytesPerRecord(): Promise<number> {
  const source = `struct Body { x: float, y: float, z: float, u: float, v: float, w: float }
fn main() {
  bodies: vector<Body> = [];
  print("before");
  for n in 0..1000000 { f = n as float; bodies += [Body { x: f, y: f, z: f, u: f, v: f, w: f }]; }
  print("after");
  assert(len(bodies) > 0, "built");
}`;
  const [gauge, held] = [new MemoryGauge(), [] as number[]];
  const host = nodeHost({ write: () => void held.push(gauge.used(true)), writeError: console.error });
  await new Program(compile("records.loft", source, { host }), () => host).execute({ host });
  return (held[1] - held[0]) / 1e6;
}

async function trivial(body: string): Promise<Verdict> {
  const [parallel, plain] = await medians(printed, 11, par("trivial", "par", body), par("trivial", "plain", body));
  return ratio(parallel, plain, (each) => each <= 1.5);
}

function testing(files: number): Command {
  return [...CLI, "test", ...writeTestSuite(join(directory, `suite-${files}`), files)];
}

const TARGETS: Record<string, readonly [goal: string, measure: () => Promise<Verdict>]> = {
  start: [
    "hello world takes at most twice `node -e 0`",
    async () => {
      const [ours, node] = await medians(
        wall,
        41,
        [...CLI, "run", written("hello.loft", 'fn main() { println("hello"); }')],
        [process.execPath, "-e", "0"],
      );
      return ratio(ours, node, (each) => each <= 2);
    },
  ],
  check: [
    "10,000 lines are checked within a second, and 100,000 in at most 12 times that",
    async () => {
      const [long, short] = await medians(
        wall,
        5,
        [...CLI, "check", longProgram(100_000)],
        [...CLI, "check", longProgram(10_000)],
      );
      return ratio(long, short, (each) => each <= 12 && short < 1000);
    },
  ],
  suite: [
    "60 test files on 10,000 lines of libraries take at most 6 times as long as one",
    async () => {
      const [many, one] = await medians(wall, 5, testing(60), testing(1));
      return ratio(many, one, (each) => each <= 6);
    },
  ],
  suiteMemory: [
    "1,200 such files peak at no more than 1.5 times the memory of 120",
    async () => {
      const peakOf = async (files: number): Promise<number> =>
        (await runProcess(testing(files), 300, true)).peakBytes ?? Number.NaN;
      const [many, few] = [await peakOf(1200), await peakOf(120)];
      return [`${(many / 1e6).toFixed(0)} MB / ${(few / 1e6).toFixed(0)} MB`, many <= 1.5 * few];
    },
  ],
  records: [
    "a million records of six floats hold at most 60 bytes each",
    async () => {
      const bytes = await bytesPerRecord();
      return [`${bytes.toFixed(1)} bytes`, bytes <= 60];
    },
  ],
  scaling: [
    "uneven work is at least 1.7 times faster on two threads",
    async () => {
      const [one, two] = await medians(printed, 5, par("uneven", "1"), par("uneven", "2"));
      return ratio(one, two, (each) => each >= 1.7);
    },
  ],
  fields: [
    "reading one field of 257 costs at most 1.25 times one of 9",
    async () => {
      const [wide, narrow] = await medians(printed, 5, wideRecords(257), wideRecords(9));
      return ratio(wide, narrow, (each) => each <= 1.25);
    },
  ],
  tiny: [
    "a par over 10 elements takes under 50 microseconds",
    async () => {
      const [milliseconds] = await medians(printed, 5, par("tiny"));
      return [`${milliseconds / 10} microseconds`, milliseconds / 10 < 50];
    },
  ],
  trivial: ["a trivial worker whose results are summed takes at most 1.5 times the plain loop", () => trivial("sum")],
  stored: ["so does one whose results the body stores", () => trivial("store")],
  fresh: [
    "300 loops over fresh 8 MB vectors peak under 500 MB",
    async () => {
      const [bytes] = await medians(peak, 1, par("fresh"));
      return [`${(bytes / 1e6).toFixed(0)} MB`, bytes < 500e6];
    },
  ],
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TARGETS);
try {
  for (const name of names) {
    if (!Object.hasOwn(TARGETS, name))
      throw new Error(`the targets are ${Object.keys(TARGETS).join(", ")}, not '${name}'`);
    const [finding, isMet] = await TARGETS[name][1]();
    console.log(`${isMet ? "met   " : "MISSED"} ${name}: ${TARGETS[name][0]}: ${finding}`);
    if (!isMet) process.exitCode = 1;
  }
} finally {
  rmSync(directory, { recursive: true, force: true });
}
