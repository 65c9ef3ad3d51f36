/** The native symbols of upstream's packages, declared here with the signatures that they have there. */
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { PNG } from "pngjs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { WebSocket } from "ws";
import { curl, listen, passes, start, TIERS } from "../../support/peers.js";

test("web", async () => {
  const server = createServer(async (request, response) => {
    if (request.url === "/drop") return request.socket.destroy();
    const seen = `${request.method} ${request.headers["x-one"]} ${request.headers["x-two"]} ${await text(request)}`;
    return response.writeHead(Number(request.url.slice(1))).end(seen);
  });
  await passes(
    `use expect;
    fn fetch(method: text, url: text, body: text, headers: text) -> integer; #native "n_http_do"
    fn fetched() -> text; #native "n_http_body"
    fn main() {
      base = "http://127.0.0.1:${await listen(server)}";
      same("{fetch("PUT", base + "/404", "é", "X-One: a:b \\nX-Two:2")} {fetched()}", "404 PUT a:b 2 é");
      same("{fetch("GET", base + "/drop", "", "")} {fetched()}", "0 ");
      println("done");
    }`,
  );
});

test("server", async () => {
  const { waitFor, ended } = start(`
    fn listen(port: integer) -> integer; #native "n_tcp_listen"
    fn accept(handle: integer) -> boolean; #native "n_tcp_accept"
    fn method() -> text; #native "n_tcp_method"
    fn path() -> text; #native "n_tcp_path"
    fn body() -> text; #native "n_tcp_body"
    fn respond(status: integer, body: text); #native "n_tcp_respond"
    fn finish(handle: integer); #native "n_tcp_close"
    fn upgrade() -> integer; #native "n_ws_upgrade"
    fn receive(handle: integer) -> boolean; #native "n_ws_recv"
    fn message() -> text; #native "n_ws_message"
    fn reply(handle: integer, message: text) -> boolean; #native "n_ws_send"
    fn hang_up(handle: integer); #native "n_ws_close"
    fn main() {
      handle = listen(0);
      while accept(handle) {
        if path() == "/socket" {
          socket = upgrade();
          while receive(socket) && message() != "bye" { reply(socket, "re:" + message()); }
          hang_up(socket);
        } else if path() != "/ignored" { respond(201, "{method()} {path()} {body()}"); }
        if path() == "/last" { finish(handle); }
      }
      println("{listen(70000)}");
    }`);
  const base = `http://${(await waitFor(/127\.0\.0\.1:\d+/, "stderr"))[0]}`;
  assert.is((await curl("-w", " %{http_code}", "-d", "é", `${base}/a?b=1`)).stdout, "POST /a?b=1 é 201");
  assert.is((await fetch(`${base}/ignored`)).status, 500);
  assert.is((await fetch(`${base}/socket`)).status, 426);
  const socket = new WebSocket(`${base}/socket`);
  await once(socket, "open");
  socket.send("é");
  assert.is(`${(await once(socket, "message"))[0]}`, "re:é");
  socket.send("bye");
  assert.is((await once(socket, "close"))[0], 1000);
  assert.is((await curl(`${base}/last`)).stdout, "GET /last ");
  assert.is((await ended).stdout, "-1\n");
});

for (const tier of TIERS)
  test(`imaging (${tier})`, async () => {
    const withAlpha = PNG.sync.write({ width: 2, height: 1, data: Buffer.from([1, 2, 3, 9, 255, 254, 0, 255]) });
    const { cwd } = await passes(
      `use expect;
      struct Dot { r: u8, g: u8, b: u8 }
      struct Picture { name: text, width: integer, height: integer, data: vector<Dot> }
      fn load(path: text, image: Picture) -> boolean; #native "n_load_png"
      fn save(image: const Picture, path: text) -> boolean; #native "n_save_png"
      fn main() {
        picture = Picture {};
        same("{load("art/bad.png", picture)} {load("none.png", picture)} {save(picture, "empty.png")}", "false false false");
        same("{load("art/in.png", picture)} {picture.name} {picture.width} {picture.height} {picture.data[1].r}", "true in.png 2 1 255");
        picture.data[0].g = 77;
        same("{save(picture, "out.png")} {save(picture, "none/out.png")}", "true false");
        println("done");
      }`,
      { files: { "art/in.png": withAlpha, "art/bad.png": withAlpha.subarray(0, 40) }, flags: [`--tier=${tier}`] },
    );
    assert.equal([...PNG.sync.read(readFileSync(join(cwd, "out.png"))).data], [1, 77, 3, 255, 255, 254, 0, 255]);
  });

test.run();
