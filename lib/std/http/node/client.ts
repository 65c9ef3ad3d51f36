import { STATUS_CODES } from "node:http";
import { Agent, type Dispatcher, ProxyAgent } from "undici";
import { decodeText, encodeText } from "../../../runtime/text.js";
import { ignore, type Operations, type Resources } from "../../common/node/resources.js";
import { PipeChannel } from "../../common/node/streams.js";
import { within } from "../../common/node/waiting.js";
import type { Pair } from "../pair.js";
import type { Jar } from "./cookies.js";
import { headerTable } from "./headers.js";

/** The library's `Client`. */
interface Settings {
  readonly base_address: string;
  readonly timeout_ms: number;
  readonly follow_redirects: boolean;
  readonly max_redirects: number;
  readonly max_connections: number;
  readonly max_body_size: number;
  readonly proxy: string;
  readonly ca: string;
  readonly verify_tls: boolean;
  readonly http2: boolean;
  readonly jar: { readonly handle: number };
}

interface Outgoing {
  readonly method: string;
  readonly url: string;
  readonly headers: readonly Pair[];
  readonly body: string;
}

type Headers = ReturnType<typeof headerTable>;

const REDIRECTS = new Set([301, 302, 303, 307, 308]);
/** Meant for one origin, so a redirect to another must not carry them. */
const PRIVATE_HEADERS = ["authorization", "cookie", "host", "proxy-authorization"];

const pools = new Map<string, Dispatcher>();

function tlsOptions({ ca, verify_tls }: Settings): { ca: string | undefined; rejectUnauthorized: boolean } {
  return { ca: ca || undefined, rejectUnauthorized: verify_tls };
}

function poolFor(settings: Settings): Dispatcher {
  const { proxy, max_connections: connections, http2: allowH2 } = settings;
  const tls = tlsOptions(settings);
  const key = JSON.stringify([proxy, connections, allowH2, tls]);
  // The time limit is on the whole exchange instead.
  const options = { connections, allowH2, headersTimeout: 0, bodyTimeout: 0 };
  if (!pools.has(key))
    pools.set(
      key,
      proxy
        ? new ProxyAgent({
            ...options,
            uri: decodeText(proxy),
            proxyTunnel: false,
            requestTls: { ...tls, allowH2 },
            proxyTls: tls,
          })
        : new Agent({ ...options, connect: tls }),
    );
  return pools.get(key) as Dispatcher;
}

function urlOf(address: string, base: string, schemes = /^https?:$/): URL {
  const url = URL.canParse(address, base || undefined) ? new URL(address, base || undefined) : undefined;
  if (!url || !schemes.test(url.protocol)) throw new Error(`'${address}' is not an http or https URL`);
  return url;
}

async function jarOf(resources: Resources, { jar }: Settings): Promise<Jar | undefined> {
  return jar.handle === 0 ? undefined : resources.get(jar.handle, (await import("./cookies.js")).Jar);
}

/** Adds what depends on the address: its cookies, and the user and password in it. */
async function headersFor(url: URL, given: Headers, jar: Jar | undefined): Promise<Headers> {
  const headers = { ...given };
  const stored = await jar?.cookies.getCookieString(url.href);
  if (stored) headers.cookie = [given.cookie ?? [], stored].flat().join("; ");
  if (url.username || url.password)
    headers.authorization ??= `Basic ${Buffer.from(decodeURIComponent(`${url.username}:${url.password}`)).toString("base64")}`;
  return headers;
}

/** Redirects are followed here, and not by undici, because each step reads and fills the cookie jar. */
async function follow(
  settings: Settings,
  outgoing: Outgoing,
  jar: Jar | undefined,
  signal: AbortSignal,
): Promise<[Dispatcher.ResponseData, URL]> {
  let url = urlOf(decodeText(outgoing.url), decodeText(settings.base_address));
  let { method, body } = outgoing;
  const headers = headerTable(outgoing.headers);
  for (let redirects = 0; ; redirects++) {
    const response = await poolFor(settings).request({
      origin: url.origin,
      path: url.pathname + url.search,
      method,
      headers: await headersFor(url, headers, jar),
      body: body === "" ? undefined : Buffer.from(body, "latin1"),
      signal,
    });
    const { statusCode: status, headers: received } = response;
    response.body.on("error", ignore);
    // RFC 6265 has a client pass over a cookie that it cannot accept.
    for (const line of [received["set-cookie"] ?? []].flat()) await jar?.store(url, line).catch(ignore);
    if (!settings.follow_redirects || !REDIRECTS.has(status) || typeof received.location !== "string")
      return [response, url];
    await response.body.dump();
    if (redirects >= settings.max_redirects) throw new Error(`more than ${settings.max_redirects} redirects`);
    const next = urlOf(decodeText(received.location), url.href);
    if (next.origin !== url.origin) for (const name of PRIVATE_HEADERS) delete headers[name];
    if (status === 303 ? method !== "HEAD" : status < 303 && method === "POST") {
      [method, body] = ["GET", ""];
      for (const name of Object.keys(headers)) if (name.startsWith("content-")) delete headers[name];
    }
    url = next;
  }
}

async function readBody({ body }: Dispatcher.ResponseData, limit: number): Promise<string> {
  let bytes = "";
  for await (const chunk of body) {
    if (bytes.length + chunk.length > limit) throw new Error(`the body is larger than the limit of ${limit} bytes`);
    bytes += chunk.toString("latin1");
  }
  return bytes;
}

export const OPERATIONS: Operations = {
  async send(resources, settings: Settings, outgoing: Outgoing, asStream: boolean) {
    const cancel = new AbortController();
    const jar = await jarOf(resources, settings);
    const answer = follow(settings, outgoing, jar, cancel.signal).then(async ([response, url]) => ({
      status: response.statusCode,
      status_text: STATUS_CODES[response.statusCode],
      url: url.href,
      headers: Object.entries(response.headers).flatMap(([name, values]) =>
        [values].flat().map((value) => [name, value]),
      ),
      ...(asStream
        ? { stream: new PipeChannel(response.body, undefined).register(resources) }
        : { body: await readBody(response, settings.max_body_size) }),
    }));
    return within(settings.timeout_ms, answer, () => cancel.abort());
  },

  async websocket(resources, settings: Settings, outgoing: Outgoing, protocols: string[]) {
    if (settings.proxy) throw new Error("a WebSocket cannot go through a proxy");
    const url = urlOf(decodeText(outgoing.url), decodeText(settings.base_address), /^(http|ws)s?:$/);
    const headers = await headersFor(url, headerTable(outgoing.headers), await jarOf(resources, settings));
    const options = {
      ...tlsOptions(settings),
      headers: headers as Record<string, string>,
      maxPayload: settings.max_body_size,
    };
    const peer = await (await import("./websocket.js")).connectPeer(url, protocols, options, settings.timeout_ms);
    return { handle: resources.add(peer), url: encodeText(url.href), protocol: peer.socket.protocol };
  },
};
