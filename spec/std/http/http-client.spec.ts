import { createServer, type ServerResponse } from "node:http";
import { createSecureServer } from "node:http2";
import { connect } from "node:net";
import { buffer } from "node:stream/consumers";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { WebSocketServer } from "ws";
import { certificate, freePort, listen, passes, TIERS } from "../../support/peers.js";

const COOKIES = [
  "session=1; HttpOnly; Max-Age=60",
  "deep=2; Path=/echo/deep",
  "old=3; Max-Age=0",
  "safe=4; Secure",
  "foreign=5; Domain=example.org",
];
let feed: ServerResponse;

async function answer(request, response) {
  const [path, query = ""] = request.url.split("?");
  const { method, url, headers, httpVersion: version, socket } = request;
  const body = await buffer(request);
  const routes = {
    "/hello": () => response.setHeader("x-twice", ["a", Buffer.from("é").toString("latin1")]).end(Buffer.from("héllo")),
    "/mirror": () => response.end(body),
    "/status": () => response.writeHead(Number(query)).end(),
    "/redirect": () => response.writeHead(Number(query.slice(0, 3)), { location: query.slice(4) }).end(),
    "/loop": () => response.writeHead(302, { location: "/loop" }).end(),
    "/login": () => response.writeHead(302, { location: "/echo", "set-cookie": COOKIES }).end(),
    "/cut": () => response.writeHead(200, { "content-length": 9 }).write("part", () => socket.destroy()),
    "/never": () => undefined,
    "/feed": () => (feed = response).write("first\n"),
    "/release": () => feed.end("second", () => response.end()),
    async "/parts"() {
      const form = await new Response(body, { headers: { "content-type": headers["content-type"] } }).formData();
      response.end(
        `${form.get("a")} ${form.get("f").name} ${Buffer.from(await form.get("f").arrayBuffer()).toString("hex")}`,
      );
    },
  };
  const echo = () =>
    response.end(JSON.stringify({ ...headers, method, url, version, body: `${body}`, port: `${socket.remotePort}` }));
  (routes[path] ?? echo)();
}

for (const tier of TIERS)
  test(`a Loft client with Node's servers (${tier})`, async () => {
    const { cert, key } = certificate();
    const plain = createServer(answer);
    new WebSocketServer({ server: plain, handleProtocols: () => "two" }).on("connection", (socket, { headers }) => {
      socket.send(headers["x-key"] ?? "");
      socket.on("message", (data, binary) =>
        `${data}` === "bye" ? socket.close(4000, "asked") : socket.send(data, { binary }),
      );
    });
    const TLS = await listen(createSecureServer({ cert, key, allowHTTP1: true }, answer));
    const tunnels = [];
    const proxy = createServer(({ url }, response) => response.end(`proxied ${url}`)).on(
      "connect",
      ({ url }, socket) => {
        tunnels.push(url);
        const far = connect(TLS, "127.0.0.1", () => socket.write("HTTP/1.1 200 OK\r\n\r\n"));
        for (const [from, to] of [
          [socket, far],
          [far, socket],
        ])
          from.on("error", () => to.destroy()).pipe(to);
      },
    );
    const env = {
      CERT: cert,
      TLS,
      PLAIN: await listen(plain),
      OTHER: await listen(createServer(answer)),
      PROXY: await listen(proxy),
      CLOSED: await freePort(),
    };
    await passes("http/http-client.loft", { env, flags: [`--tier=${tier}`] });
    assert.equal(tunnels, [`127.0.0.1:${TLS}`, `127.0.0.1:${TLS}`]);
  });

test.run();
