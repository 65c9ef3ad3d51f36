import { nodeHost } from "../../lib/engine/entries/node-tools.js";
import { decodeText } from "../../lib/engine/entries/tools.js";
import { execute } from "../../tools/cli/execute.js";
import { parseCommand } from "../../tools/options/command.js";

/** Carries out a command as the program's thread would, without starting a process. */
export async function command(directory: string, ...args: string[]) {
  let [stdout, stderr] = ["", ""];
  const streams = { write: (bytes) => (stdout += decodeText(bytes)), writeError: (text) => (stderr += text) };
  const status = await execute(parseCommand(args), () => nodeHost({ ...streams, directory }));
  return { status, stdout, stderr };
}
