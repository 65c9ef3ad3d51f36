import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { nodeHost } from "../../lib/engine/entries/node-tools.js";
import { compile, decodeText, entriesToRun, Machine, runEntries } from "../../lib/engine/entries/tools.js";
import { scratch } from "./paths.js";

export const START = Date.UTC(2026, 2, 24, 9, 15);

/** Put after a program, these let it move the clock and replace its log.conf. */
export const CONTROLS = `
fn advance(seconds: integer); #native "spec.advance"
fn save_config(content: text); #native "spec.saveConfig"
`;

/** Runs `script` among `files`, on a clock that stands still. */
export async function runLogged(
  files,
  {
    script = "main.loft",
    directory = scratch(files),
    start = START,
    environment = {},
    ...settings
  }: Record<string, unknown> & { script?: string; directory?: string; start?: number } = {},
) {
  let [stdout, stderr, time] = ["", "", start];
  const requests = [];
  const ask = (_service, request) => void requests.push(request);
  const host = Object.assign(
    nodeHost({
      write: (bytes) => (stdout += bytes),
      writeError: (text) => (stderr += text),
      directory,
      call: ask,
      post: ask,
    }),
    { now: () => time, environment },
  );
  const natives = {
    "spec.advance": () => (seconds) => (time += seconds * 1000),
    "spec.saveConfig": () => (content) => writeFileSync(join(directory, "log.conf"), content),
  };
  const compilation = compile(script, files[script], { host });
  if (compilation.hasErrors) throw new Error(compilation.diagnostics.map(({ message }) => message).join("\n"));
  const machine = await Machine.start(compilation, entriesToRun(compilation), {
    verifies: true,
    ...settings,
    host,
    natives,
  });
  const failure = runEntries(machine)?.message;
  return {
    stdout: decodeText(stdout),
    stderr,
    failure,
    requests,
    exitCode: machine.runtime.exitCode,
    ...logsIn(directory),
  };
}

export function logsIn(directory) {
  const read = (name = "log.txt") => readFileSync(join(directory, name), "utf8");
  return { directory, read, names: () => readdirSync(directory).sort(), messages: (name?) => messagesOf(read(name)) };
}

/** The lines of a text log, without their time, level and place. */
export function messagesOf(log) {
  return log
    .split("\n")
    .slice(0, -1)
    .map(
      (line) =>
        /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d [A-Z ]{5} {2}\S+:\d+ {2}(.*)$/s.exec(line)?.[1] ?? `malformed: ${line}`,
    );
}
