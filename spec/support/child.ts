import { spawn } from "node:child_process";
import { CLI, scratch } from "./paths.js";

/** Starts main.loft among `files` on the built command line, without any telemetry settings of the caller. */
export function launch(files, flags: string[] = [], variables = {}) {
  const directory = scratch(files);
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("OTEL_"));
  const child = spawn(process.execPath, [CLI, ...flags, "main.loft"], {
    cwd: directory,
    env: { ...Object.fromEntries(inherited), ...variables },
    stdio: ["ignore", "pipe", "pipe"],
    timeout: 120_000,
    killSignal: "SIGKILL",
  });
  const seen = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => (seen.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (seen.stderr += text));
  const ended = new Promise<typeof seen & { status; signal; directory }>((resolve) =>
    child.on("close", (status, signal) => resolve({ ...seen, status, signal, directory })),
  );
  /** Waits until the program has printed `text`. */
  const printed = (text) =>
    new Promise<void>((resolve, reject) => {
      const look = () => seen.stdout.includes(text) && resolve();
      child.stdout.on("data", look);
      look();
      void ended.then(() => reject(new Error(`it ended without printing '${text}':\n${seen.stderr}`)));
    });
  return { child, directory, ended, printed };
}
