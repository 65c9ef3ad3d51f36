import type { Stats } from "node:fs";
import { open, realpath, stat } from "node:fs/promises";
import { extname, join, sep } from "node:path";
import { pipeline } from "node:stream/promises";
import { decodeText } from "../../../runtime/text.js";
import { ignore } from "../../common/node/resources.js";
import type { Pair } from "../pair.js";
import type { Exchange } from "./exchange.js";

const CONTENT_TYPES: Readonly<Record<string, string | undefined>> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".mjs": "text/javascript; charset=utf-8",
  ".txt": "text/plain; charset=utf-8",
  ".md": "text/markdown; charset=utf-8",
  ".csv": "text/csv; charset=utf-8",
  ".json": "application/json",
  ".xml": "application/xml",
  ".pdf": "application/pdf",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".jpg": "image/jpeg",
  ".jpeg": "image/jpeg",
  ".gif": "image/gif",
  ".webp": "image/webp",
  ".ico": "image/x-icon",
  ".woff2": "font/woff2",
  ".mp3": "audio/mpeg",
  ".mp4": "video/mp4",
};

/** Undefined for a hidden file, and for anything outside the folder, by `..` or by a link. */
async function locate(folder: string, name: string): Promise<{ path: string; stats: Stats } | undefined> {
  if (name.split(/[/\\]/).some((part) => part.startsWith(".") && part !== ".well-known")) return undefined;
  try {
    const root = await realpath(folder);
    const path = await realpath(join(root, name));
    return `${path}${sep}`.startsWith(join(root, sep)) ? { path, stats: await stat(path) } : undefined;
  } catch {
    return undefined;
  }
}

export async function sendFile(
  exchange: Exchange,
  status: number,
  headers: Pair[],
  folder: string,
  name: string,
): Promise<void> {
  const { request, response } = exchange;
  let found = await locate(decodeText(folder), decodeText(name));
  if (found?.stats.isDirectory()) {
    const [path] = (request.url ?? "").split("?");
    found = await locate(decodeText(folder), `${decodeText(name)}/index.html`);
    // Links in the page need the slash. The address is relative, so it cannot name another host.
    if (found && !path.endsWith("/"))
      return exchange.refuse(301, [
        { name: "location", value: `./${path.split("/").at(-1)}/${request.url?.slice(path.length)}` },
      ]);
  }
  if (!found?.stats.isFile()) return exchange.refuse(404);
  const { size, mtime, mtimeMs } = found.stats;
  const file = await open(found.path).catch(ignore);
  if (!file) return exchange.refuse(403);
  try {
    const tag = `"${size.toString(36)}-${mtimeMs.toString(36)}"`;
    const isCached = status === 200 && request.headers["if-none-match"]?.includes(tag);
    exchange.writeHead(isCached ? 304 : status, headers, size, {
      "content-type": CONTENT_TYPES[extname(found.path).toLowerCase()] ?? "application/octet-stream",
      "x-content-type-options": "nosniff",
      "last-modified": mtime.toUTCString(),
      etag: `W/${tag}`,
    });
    if (isCached || size === 0 || request.method === "HEAD") return void response.end();
    exchange.dropIfStalled();
    // It fails when the client leaves, which is nobody's fault.
    await pipeline(file.createReadStream({ end: size - 1, autoClose: false }), response).catch(ignore);
  } finally {
    await file.close();
  }
}
