/** `log_info` and its kin, `use log;`, and what production mode makes of `assert` and `panic`. */
import { Failure } from "../../runtime/failure.js";
import { type Integer, saturated } from "../../runtime/integer.js";
import type { LoftRecord } from "../../runtime/shape.js";
import type { Vector } from "../../runtime/vector.js";
import type { CallSite, Native, Natives } from "../common/native.js";
import { atLeast, rotationOf } from "../common/rotation.js";
import type { Runtime } from "../common/runtime.js";
import { type Field, fieldReader, readText } from "../telemetry/fields.js";
import { spanReader } from "../telemetry/span-record.js";
import { currentSpan, type SpanContext } from "../telemetry/trace-context.js";
import { type LogEffect, newHeldLines } from "./held.js";
import { newLogger } from "./logger.js";
import {
  DEBUG,
  ERROR,
  FATAL,
  FORMATS,
  INFO,
  LEVEL_NAMES,
  type LogOptions,
  OFF,
  OUTPUTS,
  TRACE,
  WARN,
} from "./options.js";
import { newSites, policyOf } from "./sites.js";

const NO_PULSE = new Int32Array(1);
/** A lane follows the policy of each job, and never looks at the configuration itself. */
const NEVER_DUE = { seen: 0, poll: () => undefined };

export function start(runtime: Runtime): void {
  if (runtime.host.isLane) runtime.onNewContext = () => runtime.state(newSites).followPolicy();
  else runtime.state(newLogger);
}

function pollerOf(runtime: Runtime): { readonly seen: number; poll(): void } {
  return runtime.host.isLane ? NEVER_DUE : runtime.state(newLogger);
}

function send(
  { runtime, file, line }: CallSite,
  level: number,
  message: string,
  {
    fields,
    span = currentSpan(runtime),
    isFailure = false,
  }: { fields?: Field[]; span?: SpanContext; isFailure?: boolean } = {},
): void {
  const time = runtime.host.now();
  const effect: LogEffect = { kind: "log", time, level, file, line, message, fields, span, isFailure };
  if (runtime.heldEffects) runtime.state(newHeldLines).hold(effect);
  else runtime.perform(effect);
}

/** This is all that a suppressed message costs, so it reads a few fields and calls nothing. */
const guard: Native = ({ runtime, file, line }) => {
  const site = runtime.state(newSites).at(file, line);
  const poller = pollerOf(runtime);
  const pulse = runtime.host.pulse ?? NO_PULSE;
  return (level: number) => {
    if (pulse[0] !== poller.seen) poller.poll();
    if (!(level >= site.least && level < OFF)) return false;
    if (!site.isFull) return !runtime.heldEffects || runtime.state(newHeldLines).admits(site, level);
    site.drop(level);
    return false;
  };
};

const failure =
  (prefix: string, level: number): Native =>
  (site) =>
  (text: string) => {
    const { runtime, file, line } = site;
    const reason = readText(text);
    pollerOf(runtime).poll();
    // The built-in libraries rely on a failed check not returning.
    if (!policyOf(runtime)?.isProduction || file.startsWith("<built-in>"))
      throw new Failure(reason === prefix ? prefix : `${prefix}: ${reason}`);
    if (!runtime.heldEffects || runtime.state(newHeldLines).admits(runtime.state(newSites).at(file, line), level))
      send(site, level, reason, { isFailure: true });
  };

const atLevel =
  (level: number): Native =>
  (site) => {
    const read = fieldReader(site.parameters[1]);
    return (message: string, fields: Vector) => send(site, level, readText(message), { fields: read(fields) });
  };

function setting<Values extends unknown[]>(options: (...values: Values) => Partial<LogOptions>): Native {
  return ({ runtime }) =>
    (...values: Values) =>
      runtime.state(newLogger).configure(options(...values));
}

function chosen<T>(what: string, choices: readonly T[], tag: number): T {
  if (tag === 0) throw new Failure(`the log ${what} cannot be null`);
  return choices[tag - 1];
}

export const NATIVES: Natives = {
  assertFailed: failure("assertion failed", ERROR),
  panic: failure("panic", FATAL),
  "log.enabled": guard,
  "log.write": (site) => (level: number, message: string) => send(site, level, readText(message)),

  "log.write.trace": atLevel(TRACE),
  "log.write.debug": atLevel(DEBUG),
  "log.write.info": atLevel(INFO),
  "log.write.warn": atLevel(WARN),
  "log.write.error": atLevel(ERROR),
  "log.write.fatal": atLevel(FATAL),
  "log.write.at": (site) => {
    const read = fieldReader(site.parameters[2]);
    return (tag: number, message: string, fields: Vector) =>
      send(site, tag - 1, readText(message), { fields: read(fields) });
  },
  "log.write.inSpan": (site) => {
    const [readSpan, read] = [spanReader(site.parameters[0]), fieldReader(site.parameters[3])];
    return (span: LoftRecord, tag: number, message: string, fields: Vector) =>
      send(site, tag - 1, readText(message), { fields: read(fields), span: readSpan(span) });
  },
  "log.isEnabled": ({ runtime, file, line }) => {
    const site = runtime.state(newSites).at(file, line);
    return (tag: number) => {
      pollerOf(runtime).poll();
      return tag > site.least && tag <= OFF;
    };
  },

  "log.set.level": setting((tag: number) => ({ level: chosen("level", [...LEVEL_NAMES.keys()], tag) })),
  "log.set.output": setting((tag: number) => ({ output: chosen("output", OUTPUTS, tag) })),
  "log.set.format": setting((tag: number) => ({ format: chosen("format", FORMATS, tag) })),
  "log.set.rotation": setting(rotationOf),
  "log.set.rateLimit": setting((count: Integer) => ({ perSite: atLeast(0, "per_site", saturated(count)) })),
  "log.set.file":
    ({ runtime }) =>
    (path: string) =>
      runtime.state(newLogger).useFile(readText(path)),
};
