import { isUtf8 } from "node:buffer";
import { once } from "node:events";
import { setImmediate } from "node:timers/promises";
import { type ClientOptions, WebSocket, WebSocketServer } from "ws";
import { decodeText, encodeText } from "../../../runtime/text.js";
import { ignore, type Operations, type Resource } from "../../common/node/resources.js";
import { anyEvent, Inbox, within } from "../../common/node/waiting.js";
import type { Exchange } from "./exchange.js";

/** How long the other side gets to answer a close. */
const CLOSING_MILLISECONDS = 1500;

export interface Message {
  readonly kind: "Opened" | "Text" | "Binary" | "Closed";
  readonly data?: string;
  readonly code?: number;
  readonly error?: string;
}

/** After a message it reads no further until the program has taken that one. */
export class Peer implements Resource {
  static readonly noun = "WebSocket";
  readonly socket: WebSocket;
  readonly #timeout: number;
  readonly #inbox = new Inbox<Message>();
  #deliver = (message: Message): void => this.#inbox.put(message);

  constructor(socket: WebSocket, timeout: number) {
    this.socket = socket;
    this.#timeout = timeout;
    let error = "";
    socket.on("error", ({ message }) => (error ||= encodeText(message)));
    socket.on("message", (data: Buffer, isBinary) => {
      if (socket.readyState === WebSocket.OPEN) socket.pause();
      this.#deliver({ kind: isBinary ? "Binary" : "Text", data: data.toString("latin1") });
    });
    socket.on("close", (code, reason) => {
      if (code === 1006) error ||= "the connection was lost";
      this.#deliver({ kind: "Closed", code, data: reason.toString("latin1"), error });
      this.#inbox.end(new Error("the WebSocket is not open"));
    });
  }

  forward(deliver: (message: Message) => void): void {
    this.#deliver = deliver;
    this.#inbox.end(new Error("the messages of this WebSocket go to its handler"));
    deliver({ kind: "Opened" });
  }

  resume(): void {
    this.socket.resume();
  }

  receive(timeout: number): Promise<Message> {
    if (this.#inbox.size === 0) this.resume();
    return this.#inbox.take(timeout);
  }

  send(frame: "TextFrame" | "BinaryFrame" | "PingFrame", data: Buffer): Promise<void> {
    const { socket } = this;
    if (socket.readyState !== WebSocket.OPEN) throw new Error("the WebSocket is not open");
    if (frame === "TextFrame" && !isUtf8(data)) throw new Error("a text message must be valid UTF-8");
    const sent = new Promise<void>((resolve, reject) => {
      const done = (error?: Error): void => (error ? reject(error) : resolve());
      if (frame === "PingFrame") socket.ping(data, undefined, done);
      else socket.send(data, { binary: frame === "BinaryFrame" }, done);
    });
    return within(this.#timeout, sent, () => socket.terminate());
  }

  async close(code = 1001, reason = ""): Promise<void> {
    const { socket } = this;
    if (socket.readyState === WebSocket.CLOSED) return;
    const closed = anyEvent(socket, ["close"]);
    within(CLOSING_MILLISECONDS, closed, () => socket.terminate()).catch(ignore);
    socket.close(code, reason);
    this.resume();
    await closed;
  }
}

/** Undefined, after answering the request, if it is no proper handshake. */
export function acceptPeer(exchange: Exchange, protocols: readonly string[], maxPayload: number): Peer | undefined {
  const { request, upgradeHead, timeout } = exchange;
  if (!upgradeHead) return void exchange.refuse(426);
  const handleProtocols = (offered: Set<string>): string | false =>
    protocols.find((name) => offered.has(name)) ?? false;
  let peer: Peer | undefined;
  new WebSocketServer({ noServer: true, clientTracking: false, maxPayload, handleProtocols }).handleUpgrade(
    request,
    request.socket,
    upgradeHead,
    (socket) => (peer = new Peer(socket, timeout)),
  );
  return peer;
}

export async function connectPeer(
  url: URL,
  protocols: string[],
  options: ClientOptions,
  timeout: number,
): Promise<Peer> {
  const socket = new WebSocket(url, protocols, options);
  const peer = new Peer(socket, timeout);
  await within(timeout, once(socket, "open"), () => socket.terminate());
  return peer;
}

export const OPERATIONS: Operations = {
  send: (resources, handle: number, frame: "TextFrame", data: string) =>
    resources.get(handle, Peer).send(frame, Buffer.from(data, "latin1")),
  async receive(resources, handle: number, timeout: number) {
    const message = await resources.get(handle, Peer).receive(timeout);
    if (message.kind === "Closed") resources.forget(handle);
    return message;
  },
  async close(resources, handle: number, code: number, reason: string) {
    const peer = resources.get(handle, Peer);
    const closed = peer.close(code, decodeText(reason)).finally(() => resources.forget(handle));
    // Only a refused code is waited for: a slow peer must not hold up the program.
    await Promise.race([closed, setImmediate()]);
  },
};
