import { on, once } from "node:events";
import { symlinkSync } from "node:fs";
import { createServer } from "node:http";
import * as http2 from "node:http2";
import { connect } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { connect as connectSecurely } from "node:tls";
import { suite, test } from "uvu";
import * as assert from "uvu/assert";
import { WebSocket } from "ws";
import { certificate, curl, listen, passes, start } from "../../support/peers.js";

const FILES = {
  "secret.txt": "secret",
  "public-not/secret.txt": "secret",
  "public/.env": "secret",
  "public/é b.css": "p {}",
  "public/docs/index.html": "index",
  "public/large.bin": "x".repeat(900_000),
  "too-large": "x".repeat(2 ** 20 + 1),
};
const TRACE = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01";
const tls = certificate();

async function startServer(isSecure, flags = []) {
  const upstream = createServer(({ headers }, response) =>
    response.end(`${headers.traceparent} ${headers.tracestate}`),
  );
  const env = { UPSTREAM: await listen(upstream), ...(isSecure && { CERT: tls.cert, KEY: tls.key }) };
  const running = start("http/http-server.loft", { env, flags, files: FILES });
  symlinkSync(join(running.cwd, "public-not"), join(running.cwd, "public", "link"));
  const [, port] = await running.waitFor(/^127\.0\.0\.1:(\d+)/);
  return { ...running, port: Number(port), base: `${isSecure ? "https" : "http"}://127.0.0.1:${port}` };
}

for (const [version, tier] of [
  ["1.1", "auto"],
  ["2.0", "jit"],
]) {
  const served = suite(`HTTP/${version}`);
  let server: Awaited<ReturnType<typeof startServer>>;
  const ask = (path, ...args) => curl("--cacert", tls.path, "--path-as-is", ...args, server.base + path);
  const body = async (path, ...args) => (await ask(path, ...args)).stdout;
  const status = async (path, ...args) => Number((await body(path, "-w", "%{http_code}", ...args)).slice(-3));
  const openSocket = (path, options = {}) => {
    const socket = new WebSocket(server.base + path, ["other", "chat"], { ca: tls.cert, ...options });
    const messages = on(socket, "message");
    return { socket, next: async () => (await messages.next()).value[0] };
  };

  served.before(async () => {
    server = await startServer(version === "2.0", [`--tier=${tier}`]);
  });
  served.after(() => void server.child.kill("SIGKILL"));

  served("routes, parameters, bodies and handlers", async () => {
    assert.match(
      await body("/", "-i"),
      /content-type: text\/html; charset=utf-8\r\nx-served-by: loft.*<p>héllo<\/p>$/s,
    );
    assert.match(await body("/", "-I"), /content-length: 13\r\n/);
    assert.is(await body("/about", "-b", "ab=1; b=2"), `${version} 127.0.0.1 127.0.0.1:${server.port} 2`);
    assert.is(await body("/users/a%2F%C3%A9/files/x/y?q=1+%26"), "a/é|x/y|1 &");
    assert.is(await body("/item", "-XPUT", "-d", '{"a":"é"}'), "é");
    assert.is(await body("/item", "-XPATCH", "-d", "a=1%2B1", "--http2"), "1+1");
    assert.is(await body("/parts", "-F", "a=é", "-F", `f=@${server.cwd}/secret.txt`), "a::é f:secret.txt:secret");
    assert.is(await body("/old", "-L"), "<p>héllo</p>");
    assert.match(await body("/cookie?v=1", "-i"), /set-cookie: a=1; HttpOnly; SameSite=Lax\r\nset-cookie: b=\r\n/);
    assert.equal([await body("/add/2", "-XPOST"), await body("/add/3", "-XPOST")], ["2", "5"]);
    assert.equal([await status("/item", "-XDELETE"), await status("/", "-H", "x-banned: 1")], [204, 403]);
  });

  served("404, 405 and OPTIONS", async () => {
    assert.equal([await status("/missing"), await status("/users//files/x")], [404, 404]);
    assert.match(await body("/item", "-i"), / 405 .*allow: PUT, PATCH, DELETE, OPTIONS\r\n/s);
    assert.match(await body("/", "-i", "-XOPTIONS"), / 204 .*allow: GET, HEAD, OPTIONS\r\n/s);
  });

  served("limits headers to 8 KB and bodies to 1 MB", async () => {
    const header = (size) => status("/", "-H", `x-long: ${"x".repeat(size)}`);
    assert.equal([await header(7000), await header(9000)], [200, 431]);
    const upload = (name, ...args) =>
      status("/mirror", "-o", join(server.cwd, "out"), "--data-binary", `@${server.cwd}/${name}`, ...args);
    assert.is(await upload("public/large.bin", "-H", "expect: 100-continue"), 200);
    assert.is(await upload("too-large"), 413);
    assert.is(await upload("too-large", "-H", "transfer-encoding: chunked"), 413);
  });

  served("answers 500 and goes on when a handler fails", async () => {
    for (const path of ["/broken", "/nothing", "/broken"]) assert.is(await body(path), "Internal Server Error\n");
    await server.waitFor(/broken on purpose\n --> .*http-server\.loft:8:3/, "stderr");
    await server.waitFor(/cannot answer GET \/nothing: the response is null/, "stderr");
    assert.is.not((await ask("/stream/broken")).status, 0);
    assert.is(await status("/"), 200);
  });

  served("allows no header injection", async () => {
    for (const path of ["/header?name=a&value=1%0d%0aevil:1", "/header?name=a%0d%0aevil&value=1", "/cookie?v=1;evil"]) {
      const answer = await body(path, "-i");
      assert.match(answer, /^\S+ 500/);
      assert.not.match(answer, /evil|x-early/);
    }
    assert.is(await body("/header?name=content-length&value=1"), "body");
  });

  served("serves the static folder and nothing outside it", async () => {
    const answer = await body("/static/%C3%A9%20b.css", "-i");
    assert.match(answer, /content-type: text\/css.*p \{\}$/s);
    assert.is(await status("/static/%C3%A9%20b.css", "-H", `if-none-match: ${/etag: (.*)/.exec(answer)[1]}`), 304);
    assert.is(await body("/static/large.bin"), FILES["public/large.bin"]);
    assert.equal([await status("/static/docs"), await body("/static/docs", "-L")], [301, "index"]);
    const outside = [
      "../secret.txt",
      "%2e%2e%2fsecret.txt",
      "..%5csecret.txt",
      "link/secret.txt",
      ".env",
      "a%00",
      "",
      `${server.cwd}/secret.txt`,
    ];
    for (const path of outside) assert.is(await body(`/static/${path}`), "Not Found\n", path);
  });

  served("passes trace context on, for that request only", async () => {
    assert.is(await body("/relay", "-H", `traceparent: ${TRACE}`, "-H", "tracestate: a=1"), `${TRACE} a=1`);
    assert.is(await body("/relay", "-H", "traceparent: wrong", "-H", "tracestate: a=1"), "undefined undefined");
  });

  served("WebSocket", async () => {
    const [first, second] = [openSocket("/chat/a"), openSocket("/chat/b")];
    assert.equal(
      [`${await first.next()}`, `${await second.next()}`, first.socket.protocol],
      ["room a", "room b", "chat"],
    );
    for (let count = 0; count < 50; count++) first.socket.send(`é${count}`);
    for (let count = 0; count < 50; count++) assert.is(`${await second.next()}`, `é${count}`);
    second.socket.send(Buffer.from([0, 255]));
    assert.equal([...(await second.next())], [0, 255]);
    first.socket.send("fail");
    assert.is((await once(first.socket, "close"))[0], 1011);
    second.socket.send(Buffer.alloc(2 ** 20 + 1));
    assert.is((await once(second.socket, "close"))[0], 1009);
    const banned = new WebSocket(`${server.base}/chat/a`, { ca: tls.cert, headers: { "x-banned": "1" } });
    assert.match((await once(banned, "error"))[0].message, "403");
    assert.is(await status("/chat/a"), 426);
  });

  if (version === "2.0")
    served("Node's HTTP/2 client, with a stream that it abandons", async () => {
      const session = http2.connect(server.base, { ca: tls.cert });
      const endless = session.request({ ":path": "/stream/endless" });
      await once(endless, "data");
      endless.close(http2.constants.NGHTTP2_CANCEL);
      const ids = Array.from({ length: 20 }, (_, id) => id);
      const answers = await Promise.all(ids.map((id) => text(session.request({ ":path": `/users/${id}/files` }))));
      assert.equal(
        answers,
        ids.map((id) => `${id}||none`),
      );
      assert.match(await body("/about", "--http1.1"), /^1\.1 /);
      assert.is(await status("/", "--http1.1", "-H", `x-long: ${"x".repeat(9000)}`), 431);
    });
  else
    served("Node's clients: streams, bytes, many at once, and malformed input", async () => {
      const reader = (await fetch(`${server.base}/stream`)).body.getReader();
      assert.is(`${Buffer.from((await reader.read()).value)}`, "first,");
      server.child.stdin.write("second\n");
      assert.is(`${Buffer.from((await reader.read()).value)}`, "second");
      await (await fetch(`${server.base}/stream/endless`)).body.cancel();
      const mirror = async (bytes) =>
        assert.equal(
          Buffer.from(await (await fetch(`${server.base}/mirror`, { method: "POST", body: bytes })).arrayBuffer()),
          bytes,
        );
      await Promise.all(Array.from({ length: 40 }, (_, size) => mirror(Buffer.alloc(size * 9, size * 6))));
      assert.match(await text(connect(server.port, "127.0.0.1").end("nonsense\r\n\r\n")), /^HTTP\/1.1 400/);
      assert.is(await status("/endless"), 500);
    });

  served("outlives clients that break off or talk nonsense", async () => {
    const upgrade = "Host: a\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n";
    const handshake = `GET /chat/a HTTP/1.1\r\n${upgrade}Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: ${"A".repeat(22)}==\r\n\r\n`;
    const inputs = [
      "POST /mirror HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\nhalf",
      "POST /mirror HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n",
      "GET /static/large.bin HTTP/1.1\r\nHost: a\r\n\r\n".repeat(3),
      "GET /stream/endless HTTP/1.1\r\nHost: a\r\n\r\n".repeat(2),
      "GET /%zz%00 HTTP/1.0\r\n\r\n",
      `GET /chat/a HTTP/1.1\r\n${upgrade}\r\n`,
      `GET /stream/endless HTTP/1.1\r\n${upgrade}\r\n`,
      `GET / HTTP/1.1\r\nHost: a\r\n\r\n${handshake}`,
      `${handshake}nonsense`,
    ];
    for (const input of inputs) {
      const address = { host: "127.0.0.1", port: server.port, ca: tls.cert };
      const socket = (version === "2.0" ? connectSecurely(address) : connect(address)).on("error", () => undefined);
      await new Promise((resolve) => socket.write(input, resolve));
      await Promise.race([once(socket, "readable").catch(() => undefined), setTimeout(50)]);
      socket.destroy();
      assert.is(await status("/", "-m", "20"), 200, input);
    }
  });

  served("stops gracefully: what has begun is finished", async () => {
    const chat = openSocket("/chat/a");
    await chat.next();
    const closed = once(chat.socket, "close");
    const slow = body("/slow");
    await server.waitFor(/slow\n/);
    server.child.kill("SIGTERM");
    assert.is((await closed)[0], 1001);
    assert.is((await ask("/")).status, 7);
    server.child.stdin.write("finished\n");
    assert.is(await slow, "finished");
    const { status: code, stdout } = await server.ended;
    assert.match(stdout, /closed 1001\nstopped true\n$/);
    assert.is(code, 0);
  });

  served.run();
}

test("a handler stops the server", async () => {
  const { base, ended } = await startServer(false, ["--tier=interp"]);
  assert.is((await curl("-XPOST", `${base}/stop`)).stdout, "stopping");
  assert.match((await ended).stdout, /stopped true\n$/);
});

test("a failed handler leaves no calls behind in stack_trace", async () => {
  const { waitFor, ended } = start(`use http;
    fn fails(_: Request) -> Response { panic("on purpose"); ok() }
    fn calls(incoming: Request) -> Response {
      incoming.stop_server();
      ok().with_text([for frame in stack_trace() { frame.function }].join(" "))
    }
    fn main() {
      site = server(0).routes(router().get("/fails", fails).get("/calls", calls));
      site.start();
      println("{site.port}");
      site.run();
    }`);
  const base = `http://127.0.0.1:${await waitFor(/\d+/)}`;
  assert.is((await curl(`${base}/fails`, `${base}/calls`)).stdout, "Internal Server Error\nmain calls");
  assert.is((await ended).status, 0);
});

test("a server that cannot start says why", () =>
  passes(`use http; use expect;
    fn main() {
      first = bind("127.0.0.1", 0);
      first.start();
      second = server(first.port);
      same(second.run(), "false");
      says(second.error, "EADDRINUSE");
      for pem in ["", "not a certificate"] { same(server(0).with_tls(pem, pem).start(), "false"); }
      first.stop();
      same(first.run(), "true");
      println("done");
    }`));

test.run();
