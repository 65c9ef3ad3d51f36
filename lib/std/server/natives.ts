/** The native symbols of upstream's `server` package, over the built-in HTTP server. */
import { type Integer, saturated } from "../../runtime/integer.js";
import { decodeText } from "../../runtime/text.js";
import type { Natives } from "../common/native.js";
import { ask, tell } from "../common/remote.js";
import type { Runtime } from "../common/runtime.js";
import { withState } from "../common/state.js";

const MAX_BODY = 256 * 2 ** 20;
const TIMEOUT = 30_000;
const SERVER = {
  max_header_size: 64 * 1024,
  max_body_size: MAX_BODY,
  timeout_ms: TIMEOUT,
  grace_ms: 5000,
  certificate: "",
  key: "",
};
const PLAIN_TEXT = [{ name: "content-type", value: "text/plain; charset=utf-8" }];

interface Accepted {
  readonly method: string;
  readonly path: string;
  readonly body: string;
  readonly server: number;
  readonly id: number;
}

/** The package fetches the parts of a result with further calls. */
class Latest {
  message = "";
  request: Accepted | undefined;
  isAnswered = true;
  readonly waiting = new Map<number, Accepted[]>();

  /** The server and number of the latest request, once. */
  claim(): [server: number, id: number] | undefined {
    if (this.isAnswered || !this.request) return undefined;
    this.isAnswered = true;
    return [this.request.server, this.request.id];
  }
}

const native = withState(() => new Latest());

function listen(_: Latest, runtime: Runtime, wanted: Integer): number {
  const host = runtime.host.environment.LOFT_SERVER_HOST || "127.0.0.1";
  const { handle, port, error } = ask(runtime, "http/server.start", { ...SERVER, host, port: saturated(wanted) });
  runtime.host.writeError(error ? `error: cannot listen: ${decodeText(error)}\n` : `listening on ${host}:${port}\n`);
  return error ? -1 : (handle as number);
}

function accept(latest: Latest, runtime: Runtime, handle: Integer): boolean {
  const [server, unanswered] = [saturated(handle), latest.claim()];
  if (unanswered) tell(runtime, "http/server.fail", ...unanswered);
  while (!latest.waiting.get(server)?.length) {
    const batch = ask(runtime, "http/server.take", server);
    if (batch.error || batch.is_last) return false;
    for (const problem of batch.problems as string[]) runtime.host.writeError(`error: ${decodeText(problem)}\n`);
    const arrivals = batch.arrivals as [[string, string, unknown, string, ...unknown[]]][];
    latest.waiting.set(
      server,
      arrivals.map(([[method, path, , body, ...rest]]) => ({ method, path, body, server, id: rest.at(-1) as number })),
    );
  }
  latest.request = latest.waiting.get(server)?.shift();
  latest.isAnswered = false;
  return true;
}

export const NATIVES: Natives = {
  n_tcp_listen: native(listen),
  n_tcp_accept: native(accept),
  n_tcp_method: native(({ request }) => request?.method ?? ""),
  n_tcp_path: native(({ request }) => request?.path ?? ""),
  n_tcp_body: native(({ request }) => request?.body ?? ""),
  n_tcp_respond: native((latest, runtime, status: Integer, body: string) => {
    const claimed = latest.claim();
    if (claimed) tell(runtime, "http/server.respond", ...claimed, saturated(status), PLAIN_TEXT, body);
  }),
  n_tcp_close: native((latest, runtime, handle: Integer) => {
    latest.waiting.delete(saturated(handle));
    ask(runtime, "common/resources.close", saturated(handle));
  }),

  n_ws_upgrade: native((latest, runtime) => {
    const claimed = latest.claim();
    return (claimed && ask(runtime, "http/server.upgrade", ...claimed, 0, [], []).handle) ?? -1;
  }),
  n_ws_recv: native((latest, runtime, handle: Integer) => {
    const { kind, data } = ask(runtime, "http/websocket.receive", saturated(handle), 0);
    const isMessage = kind === "Text" || kind === "Binary";
    if (isMessage) latest.message = data as string;
    return isMessage;
  }),
  n_ws_message: native(({ message }) => message),
  n_ws_send: native(
    (_, runtime, handle: Integer, message: string) =>
      !ask(runtime, "http/websocket.send", saturated(handle), "TextFrame", message).error,
  ),
  n_ws_close: native(
    (_, runtime, handle: Integer) => void ask(runtime, "http/websocket.close", saturated(handle), 1000, ""),
  ),
};
