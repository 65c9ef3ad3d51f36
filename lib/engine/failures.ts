/** Turns what JavaScript threw into a failure with Loft locations. */
import { FRAME_MARKER } from "../interp/interpreter.js";
import type { Site } from "../ir/ir.js";
import { Failure } from "../runtime/failure.js";
import { describeLocation, renderReport } from "../syntax/render.js";
import type { Span } from "../syntax/source.js";

export interface CallFrame {
  readonly functionName: string;
  readonly span: Span;
}

export interface RuntimeFailure {
  readonly message: string;
  readonly hint?: string;
  /** Innermost first. Of a very deep stack, only the innermost calls. */
  readonly frames: readonly CallFrame[];
}

/** A failure that was described on another thread; the calls of this thread still have to be added. */
export class RemoteFailure extends Failure {
  readonly frames: readonly CallFrame[];

  constructor({ message, hint, frames }: RuntimeFailure) {
    super(message, hint);
    this.frames = frames;
  }
}

/** Where compiled code is, given a line of a JavaScript stack; and whether it runs on behalf of an interpreted call. */
export type CompiledLocator = (
  stackLine: string,
) => { readonly site: Site | undefined; readonly isLoop: boolean } | undefined;

/** Enough JavaScript frames for about forty Loft calls. */
export const CAPTURED_FRAMES = 200;
const SHOWN_FRAMES = 12;
const TEXT_TOO_LONG = "out of memory: a text cannot be longer than 512 MB";

function explain(thrown: unknown): Pick<RuntimeFailure, "message" | "hint"> | undefined {
  if (thrown instanceof Failure) return { message: thrown.reason, hint: thrown.hint };
  // Node says this, as a plain error, when bytes from outside are made a text.
  if (thrown instanceof Error && "code" in thrown && thrown.code === "ERR_STRING_TOO_LONG")
    return { message: TEXT_TOO_LONG, hint: "Read a large file in pieces, with `open_file` from `use io;`." };
  if (!(thrown instanceof RangeError)) return undefined;
  if (thrown.message.includes("call stack"))
    return {
      message: "recursion too deep: the call depth limit was reached",
      hint: "Check that the recursion has a case that ends it.",
    };
  if (thrown.message.includes("string length")) return { message: TEXT_TOO_LONG };
  return /alloc|length|size/i.test(thrown.message)
    ? { message: "out of memory: a collection cannot grow this large" }
    : undefined;
}

/** Undefined when `thrown` is a bug of ours. `interpreted` has the site of each call in the interpreter, outermost first. */
export function describeFailure(
  thrown: unknown,
  interpreted: (Site | undefined)[],
  locate?: CompiledLocator,
): RuntimeFailure | undefined {
  const explanation = explain(thrown);
  if (!explanation) return undefined;
  const sites: Site[] = [];
  let isInLoop = false;
  for (const line of ((thrown as Error).stack ?? "").split("\n")) {
    const compiled = locate?.(line);
    let site = compiled?.site;
    if (!compiled && line.includes(`${FRAME_MARKER}:`)) {
      const own = interpreted.pop();
      site = isInLoop ? undefined : own;
    } else if (!compiled) continue;
    isInLoop = compiled?.isLoop ?? false;
    for (; site; site = site.caller) sites.push(site);
  }
  const remote = thrown instanceof RemoteFailure ? thrown.frames : [];
  const outside = (sites.length > 0 ? sites : interpreted.slice(-1)).filter(
    (site): site is Site => site !== undefined && site.func.origin !== "builtIn",
  );
  const shown = outside.filter(({ func }, index) => func.origin === "user" || (index === 0 && remote.length === 0));
  return { ...explanation, frames: [...remote, ...shown.map(({ span, func }) => ({ span, functionName: func.name }))] };
}

export function renderFailure({ message, hint, frames }: RuntimeFailure, useColour: boolean): string {
  if (frames.length === 0) return `error: ${message}\n`;
  const report = renderReport({ severity: "error", message, span: frames[0].span, hint }, useColour);
  if (frames.length === 1) return report;
  const calls = frames
    .slice(0, SHOWN_FRAMES)
    .map(({ functionName, span }) => `  in ${functionName} (${describeLocation(span)})\n`);
  return `${report}call stack:\n${calls.join("")}${frames.length > SHOWN_FRAMES ? "  ... and more\n" : ""}`;
}
