import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import * as assert from "uvu/assert";
import { CLI, LOFT_SUPPORT, ROOT, scratch } from "./paths.js";

const PROGRAMS = join(ROOT, "spec", "std");
export const TIERS = ["interp", "jit"];

/** Starts a program without blocking, so that its peers can run in this process. It is source, one of `files`, or a path in spec/std. */
export function start(program: string, { env = {}, flags = [], files = {}, cwd = scratch(files) } = {}) {
  const isFile = program.endsWith(".loft");
  const path = isFile
    ? join(program in files ? cwd : PROGRAMS, program)
    : join(scratch({ "main.loft": program }), "main.loft");
  const child = spawn(process.execPath, [CLI, "run", "--no-warnings", "--lib", LOFT_SUPPORT, ...flags, path], {
    cwd,
    env: { ...process.env, ...env },
    timeout: 120_000,
    killSignal: "SIGKILL",
  });
  const seen = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].setEncoding("utf8").on("data", (text) => (seen[name] += text));
  child.stdin.on("error", () => undefined);
  const kill = () => child.kill("SIGKILL");
  process.on("exit", kill);
  const ended = once(child, "close").then(([status]) => {
    process.off("exit", kill);
    return { status, ...seen };
  });
  async function waitFor(pattern: RegExp, name = "stdout") {
    while (!pattern.test(seen[name]))
      if ("status" in (await Promise.race([once(child[name], "data"), ended])) && !pattern.test(seen[name]))
        throw new Error(`the program ended without ${pattern}:\n${seen.stdout}${seen.stderr}`);
    return pattern.exec(seen[name]);
  }
  return { child, cwd, seen, ended, waitFor };
}

/** For a program that makes its own checks, and prints `done` after the last. */
export async function passes(program: string, options = {}) {
  const running = start(program, options);
  assert.equal(await running.ended, { status: 0, stdout: "done\n", stderr: "" });
  return running;
}

/** Gives the port. */
export async function listen(server) {
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return server.address().port;
}

export function curl(...args: string[]) {
  return new Promise<{ status: number; stdout: string }>((resolve) => {
    execFile("curl", ["-q", "-s", "--noproxy", "*", "-m", "60", ...args], (error, stdout) =>
      resolve({ status: error?.code ?? 0, stdout }),
    );
  });
}

/** A new self-signed certificate for 127.0.0.1. */
export function certificate() {
  const cwd = scratch();
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=spec";
  const rest = "-addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem";
  execFileSync("openssl", `${request} ${rest}`.split(" "), { cwd, stdio: "pipe" });
  const [cert, key] = ["cert.pem", "key.pem"].map((name) => readFileSync(join(cwd, name), "utf8"));
  return { cert, key, path: join(cwd, "cert.pem") };
}

/** A port that nothing listens on. */
export async function freePort() {
  const server = createServer();
  const port = await listen(server);
  await once(server.ref().close(), "close");
  return port;
}

export function docsPage(name: string) {
  const text = readFileSync(join(ROOT, "docs", `${name}.md`), "utf8");
  return { text, example: /^```loft\n(.*?)^```$/ms.exec(text)[1] };
}
