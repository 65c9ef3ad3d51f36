/** The native symbols of upstream's `server` package, declared here with the signatures that they have there. */
import { once } from "node:events";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { WebSocket } from "ws";
import { curl, start } from "../../support/peers.js";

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

test.run();
