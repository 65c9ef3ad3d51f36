/** The connections of an HTTP server: HTTP/1.1, and with a certificate also HTTP/2. */
import { once } from "node:events";
import * as http from "node:http";
import * as http2 from "node:http2";
import * as https from "node:https";
import type { AddressInfo, Socket } from "node:net";
import type { TLSSocket } from "node:tls";
import { ignore } from "../../common/node/resources.js";
import { internetAddress } from "../../net/node/net.js";
import { Exchange } from "./exchange.js";

export interface ServerSettings {
  readonly host: string;
  readonly port: number;
  readonly max_header_size: number;
  readonly max_body_size: number;
  readonly timeout_ms: number;
  readonly grace_ms: number;
  readonly certificate: string;
  readonly key: string;
}

const MAX_STREAMS = 100;
const CHECK_MILLISECONDS = 1000;

/** Node stops reading HTTP at any `Upgrade` header. Only a WebSocket should: `h2c` is an offer that may be ignored. */
class Request extends http.IncomingMessage {
  declare asksUpgrade: boolean;

  get upgrade(): boolean {
    return this.asksUpgrade && (this.method === "CONNECT" || this.headers.upgrade?.toLowerCase() === "websocket");
  }

  set upgrade(asks: boolean) {
    this.asksUpgrade = asks;
  }
}

const queuedResponses = new WeakMap<Socket, Set<http.ServerResponse>>();

/** Node does not tell a pipelined response, which is waiting for its turn, that the connection has gone. */
function closeWithConnection(socket: Socket, response: http.ServerResponse): void {
  const queued = queuedResponses.get(socket) ?? new Set();
  if (!queuedResponses.has(socket))
    queuedResponses.set(
      socket.once("close", () => {
        for (const each of queued) each.destroy().emit("close");
      }),
      queued,
    );
  queued.add(response.once("socket", () => queued.delete(response)));
}

export class Listening {
  readonly #settings: ServerSettings;
  readonly #server: http.Server;
  readonly #sockets = new Set<Socket>();
  readonly #sessions = new Set<http2.ServerHttp2Session>();

  constructor(settings: ServerSettings, receive: (exchange: Exchange) => void) {
    const { certificate: cert, key, timeout_ms: timeout } = settings;
    const onRequest = (request: http.IncomingMessage, response: http.ServerResponse): void => {
      if (request.httpVersionMajor < 2 && !response.socket) closeWithConnection(request.socket, response);
      receive(new Exchange(request, response, timeout));
    };
    const options = {
      IncomingMessage: Request,
      maxHeaderSize: settings.max_header_size,
      requestTimeout: timeout,
      headersTimeout: timeout,
      connectionsCheckingInterval: CHECK_MILLISECONDS,
    };
    const isSecure = cert !== "" || key !== "";
    if (isSecure && (cert.length < 2 || key.length < 2)) throw new Error("TLS needs both a certificate and a key");
    this.#settings = settings;
    this.#server = (
      isSecure
        ? https.createServer({ ...options, cert, key, ALPNProtocols: ["h2", "http/1.1"], handshakeTimeout: timeout })
        : http.createServer(options)
    ) as http.Server;
    this.#server.on("request", onRequest).on("checkContinue", onRequest).on("error", ignore);
    this.#server.on("connection", (socket) => {
      this.#sockets.add(socket.once("close", () => this.#sockets.delete(socket)));
    });
    this.#server.on("upgrade", (request, socket: Socket, head) => {
      const response = new http.ServerResponse(request);
      try {
        response.assignSocket(socket.on("error", ignore));
      } catch {
        // The client did not wait for an earlier response, which still has the socket.
        return void socket.destroy();
      }
      response.on("finish", () => socket.destroySoon());
      receive(new Exchange(request, response, timeout, head));
    });
    if (isSecure) this.#addVersion2(onRequest as never);
  }

  #addVersion2(onRequest: () => void): void {
    const version2 = http2.createServer({ settings: { maxConcurrentStreams: MAX_STREAMS } }, onRequest);
    version2.on("checkContinue", onRequest).on("session", (session) => {
      this.#sessions.add(session.once("close", () => this.#sessions.delete(session)));
      session.setTimeout(this.#settings.timeout_ms, () => session.close());
    });
    const [version1] = this.#server.listeners("secureConnection");
    this.#server.removeAllListeners("secureConnection").on("secureConnection", (socket: TLSSocket) => {
      if (socket.alpnProtocol === "h2") version2.emit("connection", socket);
      else version1.call(this.#server, socket);
    });
  }

  /** Gives the port. */
  async listen(): Promise<number> {
    await once(this.#server.listen(internetAddress(this.#settings)), "listening");
    return (this.#server.address() as AddressInfo).port;
  }

  closeIdle(): void {
    this.#server.closeIdleConnections();
  }

  /** Takes no new connection, and resolves when the last has ended or `grace` has run out. */
  async close(grace: number): Promise<void> {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    for (const session of this.#sessions) session.close();
    for (const socket of this.#sockets) if (socket.bytesRead === 0) socket.destroy();
    const deadline = setTimeout(() => {
      for (const socket of this.#sockets) socket.destroy();
    }, grace);
    await closed;
    clearTimeout(deadline);
  }
}
