/** The native symbols of upstream's `web`, `server` and `imaging` packages, over the built-in libraries' operations. */
import { type Integer, saturated } from "../../runtime/integer.js";
import type { Layout } from "../../runtime/layout.js";
import type { LoftRecord } from "../../runtime/shape.js";
import { decodeText } from "../../runtime/text.js";
import type { Vector } from "../../runtime/vector.js";
import type { Native, Natives, Runtime } from "../native.js";
import { traceHeaders } from "./http.js";
import { ask, tell } from "./remote.js";

const MAX_BODY = 256 * 2 ** 20;
const TIMEOUT = 30_000;
const CLIENT = {
  base_address: "",
  timeout_ms: 0,
  follow_redirects: true,
  max_redirects: 5,
  max_connections: 1,
  max_body_size: MAX_BODY,
  proxy: "",
  ca: "",
  verify_tls: true,
  http2: false,
  jar: { handle: 0 },
};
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

/** These packages fetch the parts of a result with further calls. */
class Latest {
  body = "";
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

function newLatest(): Latest {
  return new Latest();
}

function native<Args extends unknown[]>(act: (latest: Latest, runtime: Runtime, ...args: Args) => unknown): Native {
  return ({ runtime }) =>
    (...args: Args) =>
      act(runtime.state(newLatest), runtime, ...args);
}

function fetchUrl(latest: Latest, runtime: Runtime, method: string, url: string, body: string, lines: string): number {
  const given = [...lines.matchAll(/^\s*([^:\n]+?)\s*:[ \t]*(.*?)[ \t]*$/gm)].map(([, name, value]) => ({
    name,
    value,
  }));
  const isTraced = given.some(({ name }) => name.toLowerCase() === "traceparent");
  const headers = isTraced ? given : [...given, ...traceHeaders(runtime)];
  const response = ask(runtime, "client.send", CLIENT, { method, url, body, headers }, false);
  latest.body = (response.body as string | undefined) ?? "";
  return (response.status as number | undefined) ?? 0;
}

function listen(_: Latest, runtime: Runtime, wanted: Integer): number {
  const host = runtime.host.environment.LOFT_SERVER_HOST || "127.0.0.1";
  const { handle, port, error } = ask(runtime, "server.start", { ...SERVER, host, port: saturated(wanted) });
  runtime.host.writeError(error ? `error: cannot listen: ${decodeText(error)}\n` : `listening on ${host}:${port}\n`);
  return error ? -1 : (handle as number);
}

function accept(latest: Latest, runtime: Runtime, handle: Integer): boolean {
  const [server, unanswered] = [saturated(handle), latest.claim()];
  if (unanswered) tell(runtime, "server.fail", ...unanswered);
  while (!latest.waiting.get(server)?.length) {
    const batch = ask(runtime, "server.take", server);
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

function propertiesOf({ shape }: Layout): Record<string, string> {
  return Object.fromEntries(shape.variants[0].fields.map(({ name, slot }) => [name, slot.property]));
}

function imageLayout(image: Layout): { fields: Record<string, string>; data: Layout; colours: string[] } {
  const data = image.slots.find(({ shape }) => shape.kind === "vector") as Layout;
  const { r, g, b } = propertiesOf(data.element);
  return { fields: propertiesOf(image), data, colours: [r, g, b] };
}

const loadPng: Native = ({ runtime, parameters }) => {
  const { fields, data } = imageLayout(parameters[1]);
  return (path: string, image: LoftRecord) => {
    const file = runtime.host.files.read(decodeText(path));
    const decoded = file && ask(runtime, "png.decode", file);
    if (!decoded || decoded.error) return false;
    const pixels = decoded.pixels as Uint8Array;
    const vector = data.create(pixels.length / 3) as Vector;
    for (let at = 0; at < pixels.length; at += 3)
      vector.push(new data.element.Record(pixels[at], pixels[at + 1], pixels[at + 2]));
    image[fields.name] = path.split(/[/\\]/).at(-1);
    image[fields.width] = decoded.width;
    image[fields.height] = decoded.height;
    (image[fields.data] as Vector).takeOver(vector);
    return true;
  };
};

const savePng: Native = ({ runtime, parameters }) => {
  const { fields, colours } = imageLayout(parameters[0]);
  return (image: LoftRecord, path: string) => {
    const [width, height] = [fields.width, fields.height].map((property) => saturated(image[property] as Integer));
    const vector = image[fields.data] as Vector;
    if (width <= 0 || height <= 0 || vector.length < width * height) return false;
    const pixels = new Uint8Array(width * height * 3);
    for (let at = 0; at < pixels.length; at++)
      pixels[at] = (vector.at(Math.floor(at / 3)) as LoftRecord)[colours[at % 3]] as number;
    const { file } = ask(runtime, "png.encode", width, height, pixels);
    return (
      file !== undefined && runtime.host.files.writeAt(decodeText(path), 0, file as Uint8Array, true) === undefined
    );
  };
};

export const NATIVES: Natives = {
  n_http_do: native(fetchUrl),
  n_http_body: native(({ body }) => body),

  n_tcp_listen: native(listen),
  n_tcp_accept: native(accept),
  n_tcp_method: native(({ request }) => request?.method ?? ""),
  n_tcp_path: native(({ request }) => request?.path ?? ""),
  n_tcp_body: native(({ request }) => request?.body ?? ""),
  n_tcp_respond: native((latest, runtime, status: Integer, body: string) => {
    const claimed = latest.claim();
    if (claimed) tell(runtime, "server.respond", ...claimed, saturated(status), PLAIN_TEXT, body);
  }),
  n_tcp_close: native((latest, runtime, handle: Integer) => {
    latest.waiting.delete(saturated(handle));
    ask(runtime, "resource.close", saturated(handle));
  }),

  n_ws_upgrade: native((latest, runtime) => {
    const claimed = latest.claim();
    return (claimed && ask(runtime, "server.upgrade", ...claimed, 0, [], []).handle) ?? -1;
  }),
  n_ws_recv: native((latest, runtime, handle: Integer) => {
    const { kind, data } = ask(runtime, "websocket.receive", saturated(handle), 0);
    const isMessage = kind === "Text" || kind === "Binary";
    if (isMessage) latest.message = data as string;
    return isMessage;
  }),
  n_ws_message: native(({ message }) => message),
  n_ws_send: native(
    (_, runtime, handle: Integer, message: string) =>
      !ask(runtime, "websocket.send", saturated(handle), "TextFrame", message).error,
  ),
  n_ws_close: native(
    (_, runtime, handle: Integer) => void ask(runtime, "websocket.close", saturated(handle), 1000, ""),
  ),

  n_load_png: loadPng,
  n_save_png: savePng,
};
