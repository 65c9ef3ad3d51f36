/**
 * A Loft hello server beside one on plain `node:http`, each holding 100 keep-alive connections on loopback.
 * The load goes to them in turns of a second, so both meet the same machine. After `npm run build`:
 *
 *   npx tsx bench/http-server.ts [seconds of load for each, 30 by default]
 */
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const CONNECTIONS = 100;
const TURN_MILLISECONDS = 1000;
const TIMEOUT_MILLISECONDS = 10_000;
const LEAST_RATIO = 1 / 3;
/** From the middle third of the run to the last, in peak resident memory. */
const MOST_GROWTH = 1.1;
const BODY = "Hello, world!";
const REQUEST = "GET / HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n";

const LOFT_SERVER = `use http;
fn hello(_: Request) -> Response { ok().with_text("${BODY}") }
fn main() {
  site = server(0).routes(router().get("/", hello));
  site.start();
  println("{site.port}");
  site.run();
}`;
const NODE_SERVER = `const server = require("node:http").createServer((request, response) => {
  response.setHeader("content-type", "text/plain; charset=utf-8");
  response.end("${BODY}");
}).listen(0, "127.0.0.1", () => console.log(String(server.address().port)));`;

class Subject {
  readonly process: ChildProcess;
  readonly megabytes: number[] = [];
  answers = 0;
  errors = 0;
  #milliseconds = 0;
  #sockets: Socket[] = [];

  constructor(args: string[]) {
    this.process = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "inherit"] });
  }

  get rate(): number {
    return (this.answers * 1000) / this.#milliseconds;
  }

  async connect(): Promise<void> {
    const [port] = await once(this.process.stdout as NodeJS.ReadableStream, "data", {
      signal: AbortSignal.timeout(60_000),
    });
    this.#sockets = Array.from({ length: CONNECTIONS }, () =>
      connect(Number(`${port}`), "127.0.0.1").setEncoding("latin1"),
    );
    await Promise.all(this.#sockets.map((socket) => once(socket, "connect")));
    for (const socket of this.#sockets) socket.on("error", () => this.errors++);
  }

  /** One request at a time until `end`. A wrong answer, a late one and a closed connection are all errors. */
  #drive(socket: Socket, end: number): Promise<void> {
    return new Promise((resolve) => {
      let received = "";
      const finish = (errors: number): void => {
        this.errors += errors;
        clearTimeout(alarm);
        socket.removeAllListeners("data");
        resolve();
      };
      const alarm = setTimeout(() => finish(1), TIMEOUT_MILLISECONDS);
      socket.on("data", (text: string) => {
        received += text;
        if (!received.endsWith(BODY)) return;
        if (!received.startsWith("HTTP/1.1 200")) return finish(1);
        this.answers++;
        received = "";
        if (performance.now() < end) socket.write(REQUEST);
        else finish(0);
      });
      socket.write(REQUEST);
    });
  }

  async takeTurn(): Promise<void> {
    const start = performance.now();
    await Promise.all(this.#sockets.map((socket) => this.#drive(socket, start + TURN_MILLISECONDS)));
    this.#milliseconds += performance.now() - start;
    this.megabytes.push(Number(execFileSync("ps", ["-o", "rss=", "-p", `${this.process.pid}`])) / 1024);
  }

  peaksByThird(): number[] {
    const third = this.megabytes.length / 3;
    return [0, 1, 2].map((part) => Math.max(...this.megabytes.slice(part * third, (part + 1) * third)));
  }

  stop(): void {
    for (const socket of this.#sockets) socket.destroy();
    this.process.kill("SIGKILL");
  }
}

const turns = Number(process.argv[2] ?? 30);
if (!Number.isInteger(turns) || turns < 3 || turns > 600) throw new Error("give a number of seconds from 3 to 600");
const directory = mkdtempSync(join(tmpdir(), "loft-jit-bench-"));
writeFileSync(join(directory, "hello.loft"), LOFT_SERVER);
const loft = new Subject([
  fileURLToPath(new URL("../dist/loft-jit.cjs", import.meta.url)),
  "run",
  join(directory, "hello.loft"),
]);
const node = new Subject(["--input-type=commonjs", "-e", NODE_SERVER]);
try {
  await Promise.all([loft.connect(), node.connect()]);
  for (let turn = 0; turn < turns && loft.errors + node.errors === 0; turn++)
    for (const subject of [loft, node]) await subject.takeTurn();
} finally {
  for (const subject of [loft, node]) subject.stop();
  rmSync(directory, { recursive: true });
}

for (const [name, subject] of Object.entries({ "loft-jit": loft, "node:http": node })) {
  const memory = subject.peaksByThird().map(Math.round).join(", ");
  console.log(
    `${name.padEnd(10)} ${Math.round(subject.rate)} requests/s, ${subject.errors} errors, peak MB by third: ${memory}`,
  );
}
const [ratio, [, middle, last]] = [loft.rate / node.rate, loft.peaksByThird()];
const isMet = ratio >= LEAST_RATIO && loft.errors + node.errors === 0 && last <= middle * MOST_GROWTH;
console.log(`ratio ${ratio.toFixed(2)}: the target is ${isMet ? "met" : "missed"}`);
process.exitCode = isMet ? 0 : 1;
