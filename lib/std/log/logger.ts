/** The one logger of a program. It lives on the program's thread, and has written a line when the call returns. */
import type { AppendOnlyFile } from "../../host/host.js";
import { MEGABYTE } from "../../host/limits.js";
import { encodeText } from "../../runtime/text.js";
import type { Runtime } from "../common/runtime.js";
import { besideScript } from "../common/script-paths.js";
import { ConfigFile } from "./config-file.js";
import type { LogEffect } from "./held.js";
import { type Entry, formatLine } from "./line.js";
import { CODE_DEFAULTS, CONFIG_DEFAULTS, type LogOptions, OFF } from "./options.js";
import { RateLimit, WINDOW_SECONDS } from "./rate-limit.js";
import { type LogPolicy, newSites, policyOf, type Site } from "./sites.js";

const RELOAD_MILLISECONDS = 1000;
const NO_FILES = "this host has no files";

export class Logger {
  /** The host's pulse when `poll` last ran. */
  seen = -1;
  readonly #runtime: Runtime;
  readonly #configFile: ConfigFile;
  readonly #limit = new RateLimit((site, time) => {
    const message = `[suppressed ${site.dropped} message${site.dropped === 1 ? "" : "s"} in the last ${WINDOW_SECONDS}s]`;
    this.#write({ time, level: site.droppedLevel, message }, site);
  });
  /** These win over the file, also after it changes. */
  #fromCode: Partial<LogOptions> | undefined;
  #options: LogOptions = CODE_DEFAULTS;
  #path = "";
  #file: AppendOnlyFile | undefined;
  readonly #reportedPaths = new Set<string>();
  /** By thread, the serial of the last held line that has had its turn. */
  readonly #turns = new Map<number, number>();
  #reloadedAt: number;

  constructor(runtime: Runtime) {
    const { host } = runtime;
    const save = (held: readonly unknown[] = []): void => {
      for (const effect of held) this.#accept(effect as LogEffect);
      this.#limit.reportAll(host.now());
    };
    this.#runtime = runtime;
    this.#configFile = new ConfigFile(runtime);
    this.#reloadedAt = host.now();
    this.#apply();
    runtime.handle<LogEffect>("log", (effect) => this.#accept(effect));
    runtime.atEnd(() => {
      save();
      this.#file?.close();
    });
    host.onStop?.({ save });
  }

  /** Does what time has made due. Calls come here only when the pulse has moved, so they need no clock. */
  poll(): void {
    const { host } = this.#runtime;
    const now = host.now();
    this.seen = host.pulse?.[0] ?? -1;
    this.#limit.closeOldWindows(now);
    if (Math.abs(now - this.#reloadedAt) < RELOAD_MILLISECONDS) return;
    this.#reloadedAt = now;
    if (this.#configFile.reload()) this.#apply();
  }

  configure(options: Partial<LogOptions>): void {
    this.#fromCode = { ...this.#fromCode, ...options };
    this.#apply();
  }

  /** Changes nothing, and says so, if the file cannot be opened. */
  useFile(file: string): boolean {
    const { host } = this.#runtime;
    const trial = host.appendOnlyFile?.(besideScript(this.#runtime, file));
    const isUsable = trial !== undefined && trial.open(host.now()) === undefined;
    trial?.close();
    if (isUsable) this.configure({ file, output: "file" });
    return isUsable;
  }

  #defaults(): LogOptions {
    if (this.#configFile.config) return CONFIG_DEFAULTS;
    if (this.#fromCode) return CODE_DEFAULTS;
    // Without any configuration, only the failures of production mode are written.
    return { ...CODE_DEFAULTS, level: OFF, perSite: CONFIG_DEFAULTS.perSite };
  }

  #apply(): void {
    const runtime = this.#runtime;
    const { config } = this.#configFile;
    const options = { ...this.#defaults(), ...config?.options, ...this.#fromCode };
    const isProduction = options.isProduction || runtime.settings.isProduction === true;
    this.#limit.setLimit(options.perSite, runtime.host.now());
    this.#options = options;
    if (!config && !this.#fromCode && !isProduction) return;
    const path = besideScript(runtime, options.file);
    if (path !== this.#path) {
      this.#file?.close();
      [this.#path, this.#file] = [path, runtime.host.appendOnlyFile?.(path)];
    }
    const serial = (policyOf(runtime)?.serial ?? 0) + 1;
    runtime.context.log = {
      serial,
      level: options.level,
      perSite: options.perSite,
      levels: config?.levels ?? [],
      isProduction,
    } satisfies LogPolicy;
    runtime.state(newSites).followPolicy();
  }

  #accept(effect: LogEffect): void {
    if (effect.ticket) {
      const [thread, serial] = effect.ticket;
      if (serial <= (this.#turns.get(thread) ?? 0)) return;
      this.#turns.set(thread, serial);
    }
    const site = this.#runtime.state(newSites).at(effect.file, effect.line);
    if (effect.isFailure) this.#runtime.exitCode = 1;
    if (effect.dropped !== undefined) this.#limit.countDropped(site, effect.level, effect.dropped);
    else if (this.#limit.admits(site, effect.level, effect.time)) this.#write(effect, site);
  }

  #write(entry: Entry, site: Site): void {
    const { host } = this.#runtime;
    const { output, format, maxMegabytes, isDaily, maxFiles } = this.#options;
    const line = formatLine(format, entry, site);
    if (output === "stdout") host.write(encodeText(line));
    else if (output === "stderr") host.writeError(line);
    else {
      const rotation = { maxBytes: maxMegabytes * MEGABYTE, isDaily, maxFiles };
      const problem = this.#file ? this.#file.append(line, entry.time, rotation) : NO_FILES;
      if (problem === undefined || this.#reportedPaths.has(this.#path)) return;
      this.#reportedPaths.add(this.#path);
      host.writeError(`warning: cannot write the log file '${this.#path}': ${problem}\n`);
    }
  }
}

export function newLogger(runtime: Runtime): Logger {
  return new Logger(runtime);
}
