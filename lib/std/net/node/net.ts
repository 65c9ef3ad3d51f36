/** TCP, Unix and UDP sockets, and name look-up. */
import { createSocket, type Socket as UdpSocket } from "node:dgram";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { type AddressInfo, BlockList, connect, createServer, isIP, type Server, type Socket } from "node:net";
import { decodeText, encodeText } from "../../../runtime/text.js";
import { ignore, type Operations, type Resource } from "../../common/node/resources.js";
import { PipeChannel } from "../../common/node/streams.js";
import { Inbox, within } from "../../common/node/waiting.js";

/** Node accepts and receives without being asked; past this many, a new arrival is dropped. */
const BACKLOG = 1024;

/** A Unix socket has its path as the host, and no port. */
interface Address {
  readonly host: string;
  readonly port: number | null;
}

/** Node would read an empty host as every interface, and a missing port as any. */
export function internetAddress({ host, port }: Address): { host: string; port: number } {
  if (port === null || port < 0 || port > 65535) throw new Error(`${port} is not a port: it must be from 0 to 65535`);
  if (host === "" || host.includes("\0")) throw new Error("the host is empty or null");
  return { host: decodeText(host), port };
}

function endpoint(address: Address, isUnix: boolean): { path: string } | { host: string; port: number } {
  if (!isUnix) return internetAddress(address);
  // A longer path would be cut off without a word.
  if (address.host === "" || address.host.length > 103) throw new Error("the path of a Unix socket has 1 to 103 bytes");
  return { path: decodeText(address.host) };
}

function addressOf(info: AddressInfo | string | null): Address {
  return typeof info === "object" && info
    ? { host: info.address, port: info.port }
    : { host: encodeText(info ?? ""), port: null };
}

function parse(text: string): unknown {
  const [, bracketed, plain, port] = /^(?:\[([^\]]+)\]|([^:[\]\s]+)):(\d{1,5})$/.exec(text) ?? [];
  const host = bracketed ?? plain;
  if (host === undefined || (bracketed && isIP(host) !== 6)) throw new Error("an address is written as host:port");
  const address = { host, port: internetAddress({ host, port: Number(port) }).port };
  const loopback = new BlockList();
  loopback.addSubnet("127.0.0.0", 8);
  loopback.addAddress("::1", "ipv6");
  const version = isIP(host);
  return { address, version, is_loopback: version > 0 && loopback.check(host, version === 6 ? "ipv6" : "ipv4") };
}

class Connection extends PipeChannel {
  static override readonly noun = "socket";
  readonly socket: Socket;
  readonly ends: { readonly local: Address; readonly remote: Address };

  /** `path` is for a Unix socket, whose ends Node does not name. */
  constructor(socket: Socket, path: string) {
    super(socket, socket);
    this.socket = socket;
    this.ends = {
      local: { host: socket.localAddress ?? path, port: socket.localPort ?? null },
      remote: { host: socket.remoteAddress ?? path, port: socket.remotePort ?? null },
    };
  }
}

class Listener implements Resource {
  static readonly noun = "listener";
  readonly arrivals = new Inbox<Connection>();
  readonly server: Server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
    const { host, port } = addressOf(this.server.address());
    if (this.arrivals.size >= BACKLOG) socket.destroy();
    else this.arrivals.put(new Connection(socket, port === null ? host : ""));
  }).on("error", ignore);

  close(): void {
    this.server.close();
    for (const { socket } of this.arrivals.drain()) socket.destroy();
  }
}

class Datagrams implements Resource {
  static readonly noun = "socket";
  readonly arrivals = new Inbox<{ from: Address; data: string }>();
  readonly socket: UdpSocket;

  constructor(isVersion6: boolean) {
    this.socket = createSocket(isVersion6 ? "udp6" : "udp4", (data, from) => {
      if (this.arrivals.size < BACKLOG) this.arrivals.put({ from: addressOf(from), data: data.toString("latin1") });
    }).on("error", ignore);
  }

  close(): void {
    this.socket.close();
  }
}

export const OPERATIONS: Operations = {
  parse: (_, text: string) => parse(text),
  async resolve(_, host: string) {
    const found = await lookup(internetAddress({ host, port: 0 }).host, { all: true });
    return { addresses: [...new Set(found.map(({ address }) => address))] };
  },

  async connect(resources, address: Address, isUnix: boolean, timeout: number) {
    const socket = connect({ ...endpoint(address, isUnix), allowHalfOpen: true, noDelay: true });
    await within(timeout, once(socket, "connect"), () => socket.destroy());
    return new Connection(socket, isUnix ? address.host : "").register(resources);
  },
  addresses: (resources, handle: number) => resources.get(handle, Connection).ends,
  adjust(resources, handle: number, what: "NoDelay" | "KeepAlive" | "Shutdown", value: number) {
    const { socket } = resources.get(handle, Connection);
    if (what === "NoDelay") socket.setNoDelay(value > 0);
    else if (what === "KeepAlive") socket.setKeepAlive(value > 0, Math.max(value, 0));
    else socket.end();
  },

  async listen(resources, address: Address, isUnix: boolean) {
    const listener = new Listener();
    await once(listener.server.listen(endpoint(address, isUnix)), "listening");
    return { handle: resources.add(listener), address: addressOf(listener.server.address()) };
  },
  accept: async (resources, handle: number, timeout: number) =>
    (await resources.get(handle, Listener).arrivals.take(timeout)).register(resources),

  async bind(resources, givenPort: number, givenHost: string, broadcasts: boolean) {
    const { host, port } = internetAddress({ host: givenHost, port: givenPort });
    const datagrams = new Datagrams(isIP(host) === 6);
    try {
      const bound = once(datagrams.socket, "listening");
      datagrams.socket.bind(port, host);
      await bound;
    } catch (error) {
      datagrams.close();
      throw error;
    }
    datagrams.socket.setBroadcast(broadcasts);
    return { handle: resources.add(datagrams), address: addressOf(datagrams.socket.address()) };
  },
  send: (resources, handle: number, to: Address, data: string) =>
    new Promise<void>((resolve, reject) => {
      const { host, port } = internetAddress(to);
      const { socket } = resources.get(handle, Datagrams);
      socket.send(Buffer.from(data, "latin1"), port, host, (error) => (error ? reject(error) : resolve()));
    }),
  receive: (resources, handle: number, timeout: number) => resources.get(handle, Datagrams).arrivals.take(timeout),
};
