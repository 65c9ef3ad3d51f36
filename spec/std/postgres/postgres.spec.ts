import { readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { PGlite } from "@electric-sql/pglite";
import { PGLiteSocketServer } from "@electric-sql/pglite-socket";
import pg from "pg";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { curl, docsPage, freePort, listen, passes, start, TIERS } from "../../support/peers.js";

const lite = await PGlite.create();
const liteServer = new PGLiteSocketServer({ db: lite, host: "127.0.0.1", port: 0, maxConnections: 8 });
await liteServer.start();
const { LOFT_SPEC_POSTGRES: real, LOFT_SPEC_POSTGRES_CA: realCa } = process.env;
if (!real) console.log("skipped: PostgreSQL itself; .ci/setup/postgres.sh starts one");
const DATABASES = {
  PGlite: `postgres://postgres@${liteServer.getServerConn()}/postgres`,
  ...(real && { PostgreSQL: real }),
};

for (const [name, DATABASE_URL] of Object.entries(DATABASES)) {
  const test = suite(name);
  const { port, password } = new URL(DATABASE_URL);
  const env = { DATABASE_URL, PASSWORD: password };
  async function sql(text) {
    const client = new pg.Client(DATABASE_URL);
    await client.connect();
    const { rows } = await client.query(text);
    await client.end();
    return rows;
  }
  const resetLedger = () => sql("DROP TABLE IF EXISTS ledger; CREATE TABLE ledger (entry text)");
  const opening = `use postgres; use http; use expect;
    fn opened() -> PgConnection {
      db = connect(env_variable("DATABASE_URL"));
      assert(db.begin() && db.exec("INSERT INTO ledger VALUES ('half done')"), db.error);
      db
    }`;

  if (name === "PGlite")
    test.after(async () => {
      await liteServer.stop();
      await lite.close();
    });

  for (const tier of TIERS)
    test(`values, statements, transactions and connections (${tier})`, async () => {
      await passes("postgres/postgres.loft", { env: { ...env, CLOSED: await freePort() }, flags: [`--tier=${tier}`] });
    });

  test("a transaction is not committed when the program ends, fails or disconnects", async () => {
    await resetLedger();
    for (const [ending, status] of [
      ["", 0],
      ['panic("x");', 101],
      ["db.disconnect();", 0],
    ]) {
      assert.is((await start(`${opening} fn main() { db = opened(); ${ending} }`, { env }).ended).status, status);
      assert.equal(await sql("SELECT * FROM ledger"), []);
    }
  });

  for (const [moment, query] of [
    ["between statements", "SELECT 1"],
    ["during a statement", "SELECT 'cut here'"],
  ])
    test(`a connection that is lost ${moment} is an error value`, async () => {
      await resetLedger();
      let cut: () => void;
      const relay = createServer((near) => {
        const far = connect(Number(port), "127.0.0.1");
        cut = () => [near, far].map((socket) => socket.destroy());
        near.on("error", cut).on("data", (bytes) => (bytes.includes("cut here") ? cut() : far.write(bytes)));
        far.on("error", cut).pipe(near);
      });
      const { child, waitFor, ended } = start(
        `${opening} fn main() {
          db = opened();
          println("open");
          stdin().read_line();
          lost = db.query("${query}");
          says(lost.error, "connection was lost");
          println("{lost.status()} {db.exec("INSERT INTO ledger VALUES ('rest')")} {db.commit()} {db.is_connected()}");
          copy = db;
          println("{db.reconnect()} {copy.exec("SELECT 1")} {copy.commit()}");
        }`,
        { env: { DATABASE_URL: `${DATABASE_URL.replace(`:${port}/`, `:${await listen(relay)}/`)}?sslmode=disable` } },
      );
      await waitFor(/open/);
      if (query === "SELECT 1") cut();
      child.stdin.end("\n");
      assert.equal(await ended, { status: 0, stdout: "open\n5 false false false\ntrue true false\n", stderr: "" });
      assert.equal(await sql("SELECT * FROM ledger"), []);
    });

  test("a transaction that a handler leaves open is not committed by the next request", async () => {
    await resetLedger();
    const { waitFor, ended } = start(
      `use postgres; use http;
      fn main() {
        db = connect(env_variable("DATABASE_URL"));
        site = server(0).routes(router().get("/:entry", |incoming| {
          entry = incoming.param("entry");
          db.begin();
          db.exec("INSERT INTO ledger VALUES ($1)", [entry]);
          assert(entry != "fails", "on purpose");
          if entry == "whole" { db.commit(); incoming.stop_server(); }
          ok()
        }));
        site.start();
        println("{site.port}");
        site.run();
      }`,
      { env },
    );
    const base = `http://127.0.0.1:${await waitFor(/\d+/)}`;
    for (const entry of ["fails", "forgets", "whole"]) await curl(`${base}/${entry}`);
    assert.is((await ended).stderr.match(/left a transaction open/g).length, 2);
    assert.equal(await sql("SELECT * FROM ledger"), [{ entry: "whole" }]);
  });

  test("TLS and passwords", () =>
    passes(
      `use postgres; use expect;
      fn with(options: text) -> PgConnection { connect(env_variable("DATABASE_URL") + "?" + options) }
      fn is_secure(db: PgConnection) -> boolean { db.query("SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()").get_bool(0, 0) }
      fn main() {
        ${
          name === "PGlite"
            ? 'says(with("sslmode=require").error, "does not support SSL");'
            : `for options in ["", "sslmode=require", "sslmode=verify-full&sslrootcert=${realCa}"] { assert(is_secure(with(options)), options); }
              same(is_secure(with("sslmode=disable")), "false");
              says(with("sslmode=verify-full").error, "self-signed");
              says(with("password=wrong").error, "password authentication failed");
              ended = with("");
              says(ended.query("SELECT pg_terminate_backend(pg_backend_pid())").error, "terminating connection");
              same(ended.is_connected(), "false");`
        }
        println("done");
      }`,
      { env },
    ));

  test("the example of docs/postgres.md", async () => {
    await sql("DROP TABLE IF EXISTS customers; CREATE TABLE customers AS SELECT 7 id, 'Zoë' AS name, 'Delft' city");
    const source = docsPage("postgres").example.replace(/"host=.*"/, `"${DATABASE_URL}"`);
    assert.equal(await start(source).ended, { status: 0, stdout: "7 Zoë\n", stderr: "" });
  });

  test("the worked example of the docs", async () => {
    await sql("DROP TABLE IF EXISTS notes");
    const { text: page, example } = docsPage("example-service");
    const { child, cwd, waitFor, ended } = start("service.loft", {
      env: { ...env, PORT: "0" },
      files: { "service.loft": example },
    });
    const [, servicePort] = await waitFor(/listening on port (\d+)/);
    const session = [...page.matchAll(/^\$ curl (.*)\n(.*)$/gm)];
    assert.ok(session.length >= 4);
    for (const [, command, expected] of session) {
      const args = command
        .match(/'[^']*'|\S+/g)
        .map((word) => word.replaceAll("'", "").replace(":8080", `:${servicePort}`));
      assert.is((await curl(...args)).stdout.trim(), expected);
    }
    child.kill("SIGTERM");
    const { status, stdout, stderr } = await ended;
    assert.is(status, 0, stderr);
    const jsonLines = (text) =>
      text
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line));
    const [, traceId, caller] = /traceparent: 00-(\w+)-(\w+)/.exec(page);
    const logged = jsonLines(stdout).filter(({ trace_id }) => trace_id === traceId);
    assert.equal(
      logged.map(({ msg, fields }) => [msg, fields.status]),
      [["answered", 201]],
    );
    const spans = jsonLines(readFileSync(join(cwd, "traces", "traces.jsonl"), "utf8"))
      .flatMap(({ resourceSpans }) => resourceSpans[0].scopeSpans[0].spans)
      .filter((span) => span.traceId === traceId);
    assert.equal(
      spans.map((span) => [span.name, span.parentSpanId]),
      [
        ["query", logged[0].span_id],
        ["POST", caller],
      ],
    );
  });

  test.run();
}
