/** The natives of `use http`. Most are operations on the main thread, in node/. */
import type { Closure } from "../../runtime/routine.js";
import { decodeText, encodeText } from "../../runtime/text.js";
import { type HandlerScope, handlerSlot } from "../common/handler-scope.js";
import { operations, plainNative } from "../common/marshal.js";
import type { Native, Natives } from "../common/native.js";
import { type Attempt, recoveryOf } from "../common/recovery.js";
import { tell } from "../common/remote.js";
import { vectorFrom } from "../common/vectors.js";
import { newStack } from "../prelude/trace.js";
import { currentSpan, enterTraceparent } from "../telemetry/trace-context.js";
import type { Pair } from "./pair.js";
import { traceHeaders } from "./trace-headers.js";

/** Byte by byte, so that no input is refused or changed. */
function escapeBytes(text: string): string {
  return text.replace(/[^\w.~-]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`);
}

function unescapeBytes(text: string): string {
  return text.includes("%")
    ? text.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)))
    : text;
}

const attempt: Native = ({ runtime }) => {
  const slot = handlerSlot(runtime);
  const tracedCalls = runtime.state(newStack);
  return (argument: unknown, work: Closure, traceparent: string, tracestate: string) => {
    const leaveTrace = enterTraceparent(runtime, traceparent);
    const [outer, depth] = [slot.current, tracedCalls.length];
    const scope: HandlerScope = { traceId: currentSpan(runtime)?.traceId, tracestate };
    slot.current = scope;
    const report = (recoveryOf(runtime).attempt as Attempt)(() => void work.routine.code(argument, work.environment));
    if (report !== undefined) {
      tracedCalls.splice(depth);
      runtime.host.writeError(report);
    }
    for (const cleanup of scope.cleanups?.values() ?? []) cleanup();
    slot.current = outer;
    leaveTrace();
    return report === undefined;
  };
};

/** The program goes on to its next request while the host writes the answer. */
function told(operation: string): Native {
  return plainNative((runtime, args) => tell(runtime, operation, ...args));
}

export const NATIVES: Natives = {
  "http.attempt": attempt,
  "http.traceHeaders": plainNative(traceHeaders),
  "http.escape": () => escapeBytes,
  "http.unescape": () => unescapeBytes,
  "http.segments":
    ({ result }) =>
    (path: string) =>
      vectorFrom(result, (path.startsWith("/") ? path.slice(1) : path).split("/").map(unescapeBytes)),
  "http.encodeForm": plainNative((_, [fields]) =>
    new URLSearchParams(
      (fields as Pair[]).map(({ name, value }): [string, string] => [decodeText(name), decodeText(value)]),
    ).toString(),
  ),
  "http.decodeForm": plainNative((_, [form]) =>
    [...new URLSearchParams(decodeText(form as string))].map((field) => field.map(encodeText)),
  ),

  "server.respond": told("http/server.respond"),
  "server.file": told("http/server.file"),
  "server.fail": told("http/server.fail"),
  ...operations("http/server", ["start", "stop", "take", "stream", "upgrade"]),
  ...operations("http/client", ["send", "websocket"]),
  ...operations("http/websocket", ["send", "receive", "close"]),
  ...operations("http/cookies", ["jar", "get", "store", "remove", "clear", "format", "parse"]),
  ...operations("http/multipart", ["encode", "decode"]),
};
