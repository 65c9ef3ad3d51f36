import { createSocket } from "node:dgram";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { scratch } from "../../support/paths.js";
import { listen, passes, start, TIERS } from "../../support/peers.js";

const echo = () => createServer((socket) => socket.on("error", () => undefined).pipe(socket));

for (const tier of TIERS)
  test(`a Loft client with Node's TCP, Unix and UDP servers (${tier})`, async () => {
    const cwd = scratch();
    await once(echo().listen(join(cwd, "echo.sock")).unref(), "listening");
    const udp = createSocket("udp4", (data, { port, address }) => udp.send(`re:${data}`, port, address)).unref();
    await once(udp.bind(0, "127.0.0.1"), "listening");
    await passes("net/net.loft", {
      cwd,
      flags: [`--tier=${tier}`],
      env: { TCP: await listen(echo()), UDP: udp.address().port },
    });
  });

test("Node's clients with a Loft server, which outlives a reset and removes its socket file", async () => {
  const { cwd, waitFor, ended } = start(`use net;
    fn main() {
      tcp = tcp_listen(0);
      unix = unix_listen("loft.sock");
      println("{tcp.address.port}");
      for listener in [tcp, tcp, unix] {
        peer = listener.accept();
        peer.write(">");
        asked = peer.read_to_end();
        println(peer.error);
        peer.write(asked.to_uppercase());
        peer.close();
      }
    }`);
  const port = Number(await waitFor(/\d+/));
  const rude = connect(port, "127.0.0.1");
  await once(rude, "data");
  rude.resetAndDestroy();
  assert.is(await text(connect(port, "127.0.0.1").end("é".repeat(300_000))), `>${"É".repeat(300_000)}`);
  assert.is(await text(connect(join(cwd, "loft.sock")).end("b")), ">B");
  assert.equal(await ended, { status: 0, stdout: `${port}\nread ECONNRESET\n\n\n`, stderr: "" });
  assert.not(existsSync(join(cwd, "loft.sock")));
});

test.run();
