import { nodeHost } from "../../lib/engine/entries/node-tools.js";
import { decodeText } from "../../lib/engine/entries/tools.js";
import { execute } from "../../tools/cli/execute.js";
import { parseCommand } from "../../tools/options/command.js";
import { scratch } from "./paths.js";

/** Carries out a command line in this process, in a new directory that holds `files`. `home/` is the user's. */
export async function command(line: string[], files: Record<string, string | Uint8Array>, environment = {}) {
  const root = scratch(files);
  let [stdout, stderr] = ["", ""];
  const status = await execute(parseCommand(line), (directory = root) => {
    const host = nodeHost({ write: (bytes) => (stdout += bytes), writeError: (text) => (stderr += text), directory });
    return Object.defineProperties(host, {
      environment: { value: environment },
      homeDirectory: { value: `${root}/home` },
    });
  });
  return { status, stdout: decodeText(stdout), stderr };
}
