/** Gathers whole requests for a program, which takes them in batches and answers them one by one. */
import { setImmediate } from "node:timers/promises";
import { encodeText } from "../../../runtime/text.js";
import { describeError, type Operations, type Resource, type Resources } from "../../common/node/resources.js";
import { PipeChannel } from "../../common/node/streams.js";
import { Inbox } from "../../common/node/waiting.js";
import type { Pair } from "../pair.js";
import type { Exchange } from "./exchange.js";
import { Listening, type ServerSettings } from "./listening.js";
import { sendFile } from "./static-files.js";
import type { Message, Peer } from "./websocket.js";

/** Past this many requests that wait for the program, the answer is 503. */
const MAX_WAITING = 1024;
/** What responses that are still on their way get when the program ends. */
const FINAL_MILLISECONDS = 2000;

type Event =
  | { readonly exchange: Exchange; readonly arrival: unknown }
  | { readonly peer: Peer; readonly delivery: unknown }
  | { readonly problem: string };

/** The fields of the library's `Arrival` and `Request`, in order: lists cross between threads faster than objects. */
function arrivalOf({ request }: Exchange, body: string, server: number, id: number): unknown {
  const { method, url = "", rawHeaders, httpVersion, headers: table } = request;
  const headers: string[][] = [];
  if (table[":authority"] && !table.host) headers.push(["host", table[":authority"] as string]);
  for (let at = 0; at < rawHeaders.length; at += 2)
    if (rawHeaders[at][0] !== ":") headers.push([rawHeaders[at].toLowerCase(), rawHeaders[at + 1]]);
  const target = url[0] === "/" ? url : url.replace(/^https?:\/\/[^/?]*\/?/i, "/");
  const mark = target.indexOf("?");
  const [path, query] = mark < 0 ? [target, ""] : [target.slice(0, mark), target.slice(mark + 1)];
  const fields = [
    method,
    url,
    headers,
    body,
    "",
    path,
    query,
    httpVersion,
    request.socket.remoteAddress,
    undefined,
    server,
    id,
  ];
  return [fields, table.traceparent, table.tracestate];
}

class HttpServer implements Resource {
  static readonly noun = "server";
  readonly settings: ServerSettings;
  readonly listening: Listening;
  handle = 0;
  readonly #events = new Inbox<Event>();
  /** Those that the program has yet to finish. */
  readonly #exchanges = new Map<number, Exchange>();
  readonly #peers = new Set<Peer>();
  #latest = 0;
  #isServing = false;
  #stopped: Promise<void> | undefined;

  constructor(settings: ServerSettings) {
    this.settings = settings;
    this.listening = new Listening(settings, (exchange) => this.#receive(exchange));
  }

  #receive(exchange: Exchange): void {
    const { request, response } = exchange;
    const { max_header_size, max_body_size } = this.settings;
    const id = ++this.#latest;
    response.on("close", () => {
      exchange.isGone = true;
      this.#exchanges.delete(id);
      if (this.#stopped) this.listening.closeIdle();
    });
    if (request.httpVersionMajor === 2 && request.rawHeaders.join("").length > max_header_size)
      return exchange.refuse(431);
    exchange.readBody(max_body_size, (body) => {
      if (exchange.isGone) return;
      if (this.#events.size >= MAX_WAITING) return exchange.refuse(503);
      this.#exchanges.set(id, exchange);
      this.#events.put({ exchange, arrival: arrivalOf(exchange, body, this.handle, id) });
    });
  }

  async take(): Promise<unknown> {
    this.#isServing = true;
    await this.#events.wait();
    // All that has come in on this turn of the event loop then shares one trip between the threads.
    await setImmediate();
    const events = this.#events.drain();
    const batch = {
      arrivals: [] as unknown[],
      deliveries: [] as unknown[],
      problems: [] as string[],
      is_last: events.length === 0,
    };
    for (const event of events) {
      if ("problem" in event) batch.problems.push(event.problem);
      else if ("peer" in event) {
        batch.deliveries.push(event.delivery);
        event.peer.resume();
      } else if (!event.exchange.isGone) batch.arrivals.push(event.arrival);
    }
    return batch;
  }

  /** An answer that cannot be sent is the program's fault: the client gets a 500, and the program a report. */
  async answer(id: number, act: (exchange: Exchange) => unknown): Promise<unknown> {
    const exchange = this.#exchanges.get(id);
    if (!exchange) return { error: "the client has gone" };
    exchange.isLast = this.#stopped !== undefined;
    exchange.isAnswered = true;
    try {
      return await act(exchange);
    } catch (error) {
      const { method, url } = exchange.request;
      const reason = encodeText(describeError(error));
      this.#events.put({ problem: `cannot answer ${method} ${url?.split("?")[0]}: ${reason}` });
      exchange.refuse(500);
      return { error: reason };
    }
  }

  /** With route 0 the program asks for each message; otherwise they come with the requests. */
  async upgrade(
    resources: Resources,
    exchange: Exchange,
    route: number,
    protocols: string[],
    params: Pair[],
  ): Promise<unknown> {
    const { acceptPeer } = await import("./websocket.js");
    const peer = acceptPeer(exchange, protocols, this.settings.max_body_size);
    if (!peer) return { error: "the request is not a WebSocket handshake" };
    const socket = { handle: resources.add(peer), url: exchange.request.url, protocol: peer.socket.protocol, params };
    if (route === 0) return socket;
    this.#peers.add(peer);
    peer.forward((message: Message) => {
      this.#events.put({ peer, delivery: { route, socket, message } });
      if (message.kind !== "Closed") return;
      this.#peers.delete(peer);
      resources.forget(socket.handle);
    });
    if (this.#stopped) peer.socket.close(1001);
    return socket;
  }

  stop(grace = this.settings.grace_ms): Promise<void> {
    this.#stopped ??= (async () => {
      await Promise.all([this.listening.close(grace), ...[...this.#peers].map((peer) => peer.close(1001))]);
      this.#events.end(new Error("the server has stopped"));
    })();
    return this.#stopped;
  }

  interrupt(): boolean {
    if (this.#isServing) void this.stop();
    return this.#isServing;
  }

  close(): Promise<void> {
    const stopped = this.stop(FINAL_MILLISECONDS);
    for (const exchange of this.#exchanges.values()) if (!exchange.isAnswered) exchange.refuse(503);
    return stopped;
  }
}

/** An operation whose first arguments say which request of which server it answers. */
function answering<Args extends unknown[]>(
  act: (exchange: Exchange, context: { resources: Resources; server: HttpServer }, ...args: Args) => unknown,
) {
  return (resources: Resources, handle: number, id: number, ...args: Args): Promise<unknown> => {
    const server = resources.get(handle, HttpServer);
    return server.answer(id, (exchange) => act(exchange, { resources, server }, ...args));
  };
}

export const OPERATIONS: Operations = {
  async start(resources, settings: ServerSettings) {
    const server = new HttpServer(settings);
    const port = await server.listening.listen();
    server.handle = resources.add(server);
    return { handle: server.handle, port };
  },
  stop: (resources, handle: number) => void resources.get(handle, HttpServer).stop(),
  take: (resources, handle: number) => resources.get(handle, HttpServer).take(),

  respond: answering((exchange, _, status: number, headers: Pair[], body: string) =>
    exchange.respond(status, headers, body),
  ),
  file: answering((exchange, _, status: number, headers: Pair[], folder: string, name: string) =>
    sendFile(exchange, status, headers, folder, name),
  ),
  stream: answering((exchange, { resources }, status: number, headers: Pair[]) => {
    exchange.writeHead(status, headers);
    exchange.response.flushHeaders();
    const opened = new PipeChannel(undefined, exchange.response).register(resources);
    exchange.response.once("close", () => resources.forget(opened.handle));
    return { ...opened, timeout: exchange.timeout };
  }),
  upgrade: answering((exchange, { resources, server }, route: number, protocols: string[], params: Pair[]) =>
    server.upgrade(resources, exchange, route, protocols, params),
  ),
  fail: answering((exchange) => exchange.refuse(500)),
};
