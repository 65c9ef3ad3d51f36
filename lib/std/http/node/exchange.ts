import {
  type IncomingMessage,
  type OutgoingHttpHeaders,
  type ServerResponse,
  STATUS_CODES,
  validateHeaderName,
  validateHeaderValue,
} from "node:http";
import type { Pair } from "../pair.js";
import { headerTable } from "./headers.js";

/** A shorter body fits in the socket's buffer, so a client that never reads holds nothing of ours. */
const LONG_BODY = 64 * 1024;

/** One request and its response. Node's HTTP/2 compatibility classes have all that is used of these two. */
export class Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly timeout: number;
  /** Of a request for a WebSocket: the bytes that came after its headers. */
  readonly upgradeHead: Buffer | undefined;
  /** The server is stopping, so the connection ends with this response. */
  isLast = false;
  isAnswered = false;
  isGone = false;

  constructor(request: IncomingMessage, response: ServerResponse, timeout: number, upgradeHead?: Buffer) {
    this.request = request;
    this.response = response;
    this.timeout = timeout;
    this.upgradeHead = upgradeHead;
  }

  /** Checks everything first, so that after a refusal there can still be another answer. */
  writeHead(status: number, pairs: readonly Pair[], length?: number, defaults?: Record<string, string>): void {
    if (!(status >= 200 && status <= 599)) throw new Error(`the status ${status} is not from 200 to 599`);
    for (const { name, value } of pairs) {
      validateHeaderName(name);
      validateHeaderValue(name, value);
    }
    const headers: OutgoingHttpHeaders = defaults ? { ...defaults, ...headerTable(pairs) } : headerTable(pairs);
    if (length !== undefined && status !== 204 && status !== 304) headers["content-length"] = length;
    if (this.request.httpVersionMajor < 2 && (this.isLast || this.upgradeHead)) headers.connection = "close";
    this.response.writeHead(status, headers);
  }

  respond(status: number, pairs: readonly Pair[], body: string): void {
    this.writeHead(status, pairs, body.length);
    if (body.length > LONG_BODY) this.dropIfStalled();
    this.response.end(body, "latin1");
  }

  dropIfStalled(): void {
    this.response.setTimeout(this.timeout, () => this.response.destroy());
  }

  /** A response that has begun is cut off, so that the client cannot take it for whole. */
  refuse(status: number, pairs: readonly Pair[] = []): void {
    const { response } = this;
    if (response.writableEnded) return;
    if (response.headersSent) return void response.destroy(new Error("the response failed"));
    for (const name of response.getHeaderNames()) response.removeHeader(name);
    this.respond(
      status,
      [{ name: "content-type", value: "text/plain; charset=utf-8" }, ...pairs],
      `${STATUS_CODES[status]}\n`,
    );
  }

  /** Calls `accept` with the whole body, or answers 413 and lets the rest go by. */
  readBody(limit: number, accept: (body: string) => void): void {
    const { request } = this;
    const { "content-length": length, "transfer-encoding": encoding, expect } = request.headers;
    if (Number(length) > limit) {
      this.refuse(413);
      return void request.resume();
    }
    const isVersion2 = request.httpVersionMajor === 2;
    if (this.upgradeHead || (!isVersion2 && !encoding && !(Number(length) > 0))) return accept("");
    if (expect) this.response.writeContinue();
    // The HTTP/1.1 server has a time limit of its own for this.
    const alarm = isVersion2 && this.timeout > 0 ? setTimeout(() => this.refuse(408), this.timeout) : undefined;
    let body: string | undefined = "";
    request.on("data", (chunk: Buffer) => {
      if (body === undefined) return;
      body = body.length + chunk.length > limit ? undefined : body + chunk.toString("latin1");
      if (body === undefined) this.refuse(413);
    });
    request.on("close", () => clearTimeout(alarm));
    request.on("end", () => {
      clearTimeout(alarm);
      if (body !== undefined && !request.aborted && !this.response.writableEnded) accept(body);
    });
  }
}
