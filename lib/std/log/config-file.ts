/** Finds a program's log.conf, and notices when it changes. */

import type { FileSystem } from "../../host/host.js";
import type { Runtime } from "../common/runtime.js";
import { scriptDirectory } from "../common/script-paths.js";
import { StartError } from "../common/settings.js";
import { type LogConfig, parseLogConfig } from "./config.js";
import { oneLine } from "./line.js";

const MAX_BYTES = 2 ** 20;
const MAX_SHOWN_PROBLEMS = 20;

/** Without a byte order mark, UTF-16 shows in the zero half of its first character. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return "utf-8";
}

function whyUnreadable(files: FileSystem, path: string): string {
  const found = files.describe(path);
  if (!found) return "no such file";
  if (found.kind === "directory") return "it is a directory";
  return found.size > MAX_BYTES ? "it is larger than 1 MB" : "permission denied";
}

/** UTF-8, or UTF-16 with or without its mark; what is neither is taken for Windows-1252. */
function decode(bytes: Uint8Array): string {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

export class ConfigFile {
  /** The last one that could be read: an editor may remove or empty the file for a moment while it saves. */
  config: LogConfig | undefined;
  readonly #runtime: Runtime;
  readonly #candidates: readonly string[];
  #text: string | undefined;

  constructor(runtime: Runtime) {
    const { files } = runtime.host;
    const given = runtime.settings.logConfig;
    const beside = scriptDirectory(runtime);
    this.#runtime = runtime;
    this.#candidates = given === undefined ? [`${beside}/.loft/log.conf`, `${beside}/log.conf`] : [given];
    if (this.reload()) return;
    const path = given ?? this.#find();
    if (path === undefined) return;
    const message = `cannot read the log configuration '${path}': ${whyUnreadable(files, path)}`;
    if (given !== undefined) throw new StartError(message);
    runtime.host.writeError(`warning: ${message}\n`);
  }

  /** Whether there is a new configuration. */
  reload(): boolean {
    const { host } = this.#runtime;
    const path = this.#find();
    const size = path === undefined ? undefined : host.files.describe(path)?.size;
    // A pipe has no size either, and can be read only once.
    if (path === undefined || size === undefined || size > MAX_BYTES || (size === 0 && this.config)) return false;
    const bytes = host.files.read(path);
    if (!bytes) return false;
    const text = decode(bytes);
    if (text === this.#text) return false;
    this.#text = text;
    this.config = parseLogConfig(text);
    const { problems } = this.config;
    for (const { line, message } of problems.slice(0, MAX_SHOWN_PROBLEMS))
      host.writeError(`warning: ${path}:${line}: ${oneLine(message.slice(0, 300))}\n`);
    if (problems.length > MAX_SHOWN_PROBLEMS)
      host.writeError(`warning: ${path}: ${problems.length - MAX_SHOWN_PROBLEMS} more lines are wrong\n`);
    return true;
  }

  #find(): string | undefined {
    return this.#candidates.find((path) => this.#runtime.host.files.describe(path)?.kind === "file");
  }
}
