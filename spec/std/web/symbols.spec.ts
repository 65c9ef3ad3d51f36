import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { test } from "uvu";
import { listen, passes } from "../../support/peers.js";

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

test.run();
