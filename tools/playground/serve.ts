/** `loft-jit playground`. The site is static files, so this only hands them out. */
import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { parseArgs } from "node:util";
import { packageRoot } from "../../lib/engine/entries/main-thread.js";
import { PLAYGROUND_PAGE } from "../files/kinds.js";
import { isOfKind, writing } from "../files/output-file.js";
import { replaceFile } from "../files/replace.js";
import { UsageError, wholeNumber } from "../options/flag.js";

const DEFAULT_PORT = 8084;
const PAGE = "index.html";
const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
};
/** The first two make the page cross-origin isolated, which shared memory needs. */
export const HEADERS = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-cache",
};

function fail(message: string): void {
  process.stderr.write(`error: ${message}\n`);
  process.exitCode = 1;
}

function serve(site: string, port: number): void {
  const names = readdirSync(site).filter((name) => extname(name) in TYPES);
  const files = new Map(names.map((name) => [`/${name}`, readFileSync(join(site, name))]));
  const server = createServer(({ method, url = "/" }, response) => {
    const path = url.replace(/\?.*/s, "").replace(/^\/$/, `/${PAGE}`);
    const body = files.get(path);
    if (method !== "GET" && method !== "HEAD") response.writeHead(405, { Allow: "GET, HEAD" }).end();
    else if (!body) response.writeHead(404, { "Content-Type": "text/plain" }).end("not found\n");
    else response.writeHead(200, { ...HEADERS, "Content-Type": TYPES[extname(path)] }).end(body);
  });
  server.on("error", ({ code }: NodeJS.ErrnoException) =>
    fail(`cannot listen on port ${port} (${code}); choose another with --port, or any free one with --port 0`),
  );
  server.listen(port, "127.0.0.1", () =>
    process.stdout.write(`The playground is at http://127.0.0.1:${(server.address() as AddressInfo).port}/\n`),
  );
}

/** Replaces an earlier export, but no file of another site. The page goes first, since it marks the others as ours. */
function exportSite(site: string, directory: string): void {
  const names = new Set([PAGE, ...readdirSync(site)]);
  const page = join(directory, PAGE);
  writing(directory, () => {
    const taken = [...names].find((name) => lstatSync(join(directory, name), { throwIfNoEntry: false }));
    if (taken && !(existsSync(page) && isOfKind(page, PLAYGROUND_PAGE)))
      throw new UsageError(
        `'${join(directory, taken)}' exists already, and is not the playground's; choose another folder`,
      );
    mkdirSync(directory, { recursive: true });
    for (const name of names) replaceFile(join(directory, name), readFileSync(join(site, name)));
  });
}

function readOptions(args: string[]): { port?: string; export?: string } {
  try {
    return parseArgs({ args, options: { port: { type: "string" }, export: { type: "string" } } }).values;
  } catch (error) {
    throw new UsageError(`playground takes --port N or --export DIR (${(error as Error).message.split(/[.\n]/)[0]})`);
  }
}

export function runPlayground(words: string[]): void {
  const options = readOptions(words);
  const port = options.port === undefined ? DEFAULT_PORT : wholeNumber("--port", options.port);
  if (port > 65535) throw new UsageError(`--port takes a number up to 65535, not ${port}`);
  const site = join(packageRoot(), "dist", "playground");
  try {
    if (options.export === undefined) return serve(site, port);
    exportSite(site, options.export);
    process.stdout.write(`wrote the playground to ${options.export}\n`);
  } catch (error) {
    fail((error as Error).message);
  }
}
