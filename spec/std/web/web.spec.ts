/** The symbols of upstream's `web` package, against servers on the loopback interface. */
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { type WebSocket, WebSocketServer } from "ws";
import { certificate, freePort, listen, passes, start } from "../../support/peers.js";
import { evaluates } from "../../support/prints.js";

const BYTES = `
  fn pack_reset(); #native
  fn pack_u8(value: integer); #native
  fn pack_u16_le(value: integer); #native
  fn pack_u32_le(value: integer); #native
  fn pack_take() -> text; #native
  fn byte(index: integer, data: text) -> integer; #native "n_byte_at"
  fn bytes(data: text) -> vector<integer> {
    found: vector<integer> = [];
    while byte(len(found), data) >= 0 { found += [byte(len(found), data)]; }
    found
  }`;

const SOCKETS = `use expect; ${BYTES}
  fn connect(url: text) -> integer; #native "n_ws_connect"
  fn send(handle: integer, message: text) -> boolean; #native "n_ws_client_send"
  fn send_binary(handle: integer, message: text) -> boolean; #native "n_ws_client_send_binary"
  fn receive(handle: integer) -> boolean; #native "n_ws_client_recv"
  fn message() -> text; #native "n_ws_client_message"
  fn opcode() -> integer; #native "n_ws_client_opcode"
  fn hang_up(handle: integer); #native "n_ws_client_close"
  fn ws_group_clear(); #native
  fn ws_group_add(handle: integer); #native
  fn ws_group_poll() -> integer; #native
  fn sleep_ms(milliseconds: integer); #native
  fn yield_frame(); #native
  fn awaited(handle: integer) -> text {
    for _ in 0..8000 { if receive(handle) { return message(); } yield_frame(); }
    "nothing came"
  }`;

function socketServer(onConnection: (socket: WebSocket, request) => void) {
  const server = createServer();
  new WebSocketServer({ server }).on("connection", onConnection);
  return server;
}

test("packing keeps the low bytes, zeros too", () =>
  evaluates(
    `${BYTES}
    fn packed(value: integer) -> text { pack_u8(9); pack_reset(); pack_u8(value); pack_u16_le(value); pack_u32_le(value); pack_take() }`,
    [
      ["bytes(packed(0x7F00000180C00100))", "[0,0,1,0,1,192,128]"],
      ["bytes(packed(-2))", "[254,254,255,254,255,255,255]"],
      ["bytes(pack_take())", "[]"],
      ['[for index in -1..3 { byte(index, "é") }]', "[-1,195,169,-1]"],
    ],
  ));

test("a response's headers and size, and a download", async () => {
  const server = createServer((request, response) => {
    response.sendDate = false;
    const length = request.url === "/unsized" ? {} : { "Content-Length": 3 };
    response.writeHead(request.url === "/gone" ? 404 : 200, { "X-Kind": "a: b", ...length });
    response.end(Buffer.from([0, 255, 1]));
  });
  const { cwd } = await passes(`use expect; ${BYTES}
    fn http_do(method: text, url: text, body: text, headers: text) -> integer; #native
    fn http_body() -> text; #native
    fn http_headers() -> text; #native
    fn http_size(url: text) -> integer; #native
    fn http_get_file(url: text, path: text) -> integer; #native
    fn main() {
      base = "http://127.0.0.1:${await listen(server)}";
      same(http_do("GET", base, "", ""), "200");
      same([for path in ["/", "/gone", "/unsized"] { http_size(base + path) }], "[3,-1,-1]");
      says(http_headers(), "x-kind: a: b\\ncontent-length: 3");
      same(bytes(http_body()), "[0,255,1]");
      same("{http_do("GET", "no address", "", "")} [{http_headers()}] {http_size("")}", "0 [] -1");
      same([http_get_file(base, "got"), http_get_file(base + "/gone", "gone"), http_get_file(base, "no/got")], "[200,404,-1]");
      println("done");
    }`);
  assert.equal([...readFileSync(join(cwd, "got"))], [0, 255, 1]);
  assert.not.ok(existsSync(join(cwd, "gone")));
});

test("a session sends and receives text and bytes, and connects again by itself", async () => {
  const closings: Promise<number[]>[] = [];
  const server = socketServer((socket) => {
    socket.send(`hello ${closings.push(once(socket, "close"))}`);
    socket.on("message", (data, binary) => {
      socket.send(data, { binary });
      if (`${data}` === "leave") socket.close(1001);
    });
  });
  await passes(`${SOCKETS}
    fn main() {
      same([connect("http://127.0.0.1:1"), connect("ws://"), connect("")], "[-1,-1,-1]");
      session = connect("ws://127.0.0.1:${await listen(server)}");
      same("{awaited(session)} {opcode()} {receive(session)}", "hello 1 1 false");
      pack_u16_le(0xFF00);
      data = pack_take();
      same([send(session, data), send_binary(session, data), send(session, "é"), send(session, "leave")], "[false,true,true,true]");
      same("{bytes(awaited(session))} {opcode()} {awaited(session)} {opcode()}", "[0,255] 2 é 1");
      same("{awaited(session)}, {awaited(session)}", "leave, hello 2");
      hang_up(session);
      hang_up(session);
      same([send(session, "late"), receive(session), receive(99)], "[false,false,false]");
      println("done");
    }`);
  assert.equal(
    (await Promise.all(closings)).map(([code]) => code),
    [1001, 1000],
  );
});

test("a session outwaits a server that is not there yet", async () => {
  const port = await freePort();
  const { waitFor, ended } = start(`${SOCKETS}
    fn main() {
      session = connect("ws://127.0.0.1:${port}");
      println("{session >= 0} {send(session, "early")}");
      println(awaited(session));
    }`);
  await waitFor(/\n/);
  socketServer((socket) => socket.send("here"))
    .listen(port, "127.0.0.1")
    .unref();
  assert.is((await ended).stdout, "true false\nhere\n");
});

test("wss checks the certificate", async () => {
  const { cert, key, path } = certificate();
  const server = createSecureServer({ cert, key });
  new WebSocketServer({ server });
  const source = `${SOCKETS} fn main() { print("{send(connect("wss://127.0.0.1:${await listen(server)}"), "a")}"); }`;
  assert.is((await start(source).ended).stdout, "false");
  assert.is((await start(source, { env: { NODE_EXTRA_CA_CERTS: path } }).ended).stdout, "true");
});

test("a group takes its sessions in turn", async () => {
  const server = socketServer((socket, { url, socket: wire }) => {
    // One write, so that all three are waiting once the first has come.
    wire.cork();
    for (const count of [0, 1, 2]) socket.send(`${url}${count}`);
    wire.uncork();
  });
  await passes(`${SOCKETS}
    fn main() {
      sessions = [for name in ["a", "b", "c"] { connect("ws://127.0.0.1:${await listen(server)}/{name}") }];
      for session in sessions { awaited(session); ws_group_add(session); }
      hang_up(sessions[1]);
      same([for _ in 0..4 { "{ws_group_poll() - sessions[0]}{message()}" }].join(" "), "0/a1 2/c1 0/a2 2/c2");
      same(ws_group_poll(), "-1");
      ws_group_add(connect("ws://127.0.0.1:${server.address().port}/d"));
      ws_group_clear();
      before = ticks();
      sleep_ms(30);
      sleep_ms(-1);
      same("{ticks() - before >= 20000} {ws_group_poll()}", "true -1");
      println("done");
    }`);
});

test.run();
