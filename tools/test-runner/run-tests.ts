import { encodeText } from "../../lib/engine/entries/tools.js";
import type { Command } from "../options/command.js";
import { UsageError } from "../options/flag.js";
import type { EditionNotes } from "../session/edition-notes.js";
import { type HostMaker, Session } from "../session/session.js";
import { Batches } from "./batches.js";
import { Helpers } from "./helpers.js";
import { findTargets, type Target } from "./targets.js";
import { type FileResult, plural } from "./test-file.js";

interface Tally {
  passed: number;
  failed: number;
}

function describeTally({ passed, failed }: Tally): string {
  return `${failed > 0 ? `${failed} failed, ` : ""}${passed} passed`;
}

/** A selector that finds nothing is a mistake in every edition, and so is a folder without Loft files. */
function mayBeEmpty(targets: readonly Target[], session: Session): boolean {
  return (
    targets.length > 0 &&
    targets.every(({ path, functions }) => !functions && session.compile(path).file.rules.emptySuitesPass)
  );
}

export async function runTests(command: Command, makeHost: HostMaker, notes: EditionNotes): Promise<number> {
  const host = makeHost();
  const { files } = host;
  const say = (line: string): void => host.write(encodeText(`${line}\n`));
  const paths =
    command.paths.length > 0 ? command.paths : [files.describe("tests")?.kind === "directory" ? "tests" : "."];
  const targets = paths.flatMap((argument) => findTargets(files, argument));
  const total: Tally = { passed: 0, failed: 0 };
  const directories = new Map<string, Tally>();
  let tested = 0;
  const batches = new Batches(targets, command, makeHost);
  const helpers = new Helpers(targets, command, host);
  const resultOf = async (target: Target, position: number): Promise<FileResult | undefined> => {
    const early = helpers.takeOver(position, (run) => notes.compiled(run));
    if (early) {
      batches.skip(target);
      return early;
    }
    const begun = host.elapsed();
    const file = batches.open(target);
    if (!file) return undefined;
    notes.compiled(file.compilation);
    const opened = host.elapsed();
    helpers.noteOpened(opened - begun);
    const result = await file.test();
    helpers.noteRun(host.elapsed() - opened);
    if (result?.failures.length) notes.failed(file.compilation);
    return result;
  };
  for (const [position, target] of targets.entries()) {
    const { path } = target;
    const result = await resultOf(target, position);
    if (!result) continue;
    const { passed, failures, summary } = result;
    for (const { test, reason } of failures) say(`  FAIL  ${path}${test ? `::${test}` : ""}  —  ${reason}`);
    const detail = failures[0]?.test ? describeTally({ passed, failed: failures.length }) : summary;
    say(`  ${failures.length > 0 ? "FAIL" : "ok  "}  ${path}  (${detail})`);
    const directory = path.includes("/") ? path.slice(0, path.lastIndexOf("/")) : ".";
    directories.set(directory, directories.get(directory) ?? { passed: 0, failed: 0 });
    for (const tally of [total, directories.get(directory) as Tally]) {
      tally.passed += passed;
      tally.failed += failures.length;
    }
    tested++;
  }
  if (tested === 0 && !mayBeEmpty(targets, new Session(command, makeHost)))
    throw new UsageError(`no tests found in ${paths.join(", ")}`);
  if (directories.size > 1)
    say(`\n${[...directories].map(([directory, tally]) => `  ${directory}: ${describeTally(tally)}`).join("\n")}`);
  const fileCount = plural(tested, "file");
  if (total.failed === 0) say(`\ntest result: ok. ${total.passed} passed; ${fileCount}`);
  else
    say(
      `\ntest result: FAILED. ${total.failed} failed; ${total.passed} passed; ${total.failed + total.passed} total; ${fileCount}`,
    );
  return total.failed === 0 ? 0 : 1;
}
