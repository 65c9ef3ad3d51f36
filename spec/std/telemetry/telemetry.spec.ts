import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { launch } from "../../support/child.js";
import { PAR_SUPPORT } from "../../support/lanes.js";
import { logsIn } from "../../support/logs.js";
import { ROOT } from "../../support/paths.js";
import { PARENT, program, TRACE } from "./traced.js";

const spansIn = (bodies) =>
  bodies
    .flatMap((body) => body.resourceSpans ?? [])
    .flatMap((each) => each.scopeSpans)
    .flatMap((each) => each.spans);
const metricsIn = (bodies) =>
  Object.fromEntries(
    bodies
      .flatMap((body) => body.resourceMetrics ?? [])
      .flatMap((each) => each.scopeMetrics)
      .flatMap((each) => each.metrics)
      .map((metric) => [metric.name, metric]),
  );
const attributesOf = ({ attributes }) => Object.fromEntries(attributes.map(({ key, value }) => [key, value]));

/** Runs `use` beside a receiver on loopback. */
async function withCollector(use, { answers = true } = {}) {
  const [bodies, requests] = [[], []];
  const server = createServer(async (request, response) => {
    const chunks = [];
    for await (const chunk of request) chunks.push(chunk);
    requests.push(request);
    bodies.push(JSON.parse(Buffer.concat(chunks).toString()));
    if (answers) response.writeHead(200, { "content-type": "application/json" }).end("{}");
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const variables = { OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
  try {
    await use({ variables, bodies, requests, server });
  } finally {
    server.closeAllConnections();
    server.close();
  }
}

test("the example of the docs reaches a collector, as the standard variables say", () =>
  withCollector(async ({ variables, bodies, requests }) => {
    const [, source] = /```loft\n([^`]*)```/.exec(readFileSync(join(ROOT, "docs/telemetry.md"), "utf8"));
    const more = {
      OTEL_SERVICE_NAME: "shop",
      OTEL_RESOURCE_ATTRIBUTES: "zone=b",
      OTEL_EXPORTER_OTLP_HEADERS: "x-team=blue",
    };
    const { status, stderr } = await launch({ "main.loft": source }, [], { ...variables, ...more }).ended;
    assert.equal([status, stderr], [0, ""]);
    assert.equal(requests.map(({ url, headers }) => `${url} ${headers["x-team"]}`).sort(), [
      "/v1/metrics blue",
      "/v1/traces blue",
    ]);
    const resource = attributesOf(bodies.find((body) => body.resourceSpans).resourceSpans[0].resource);
    assert.equal([resource["service.name"], resource.zone], [{ stringValue: "shop" }, { stringValue: "b" }]);
    const spans = spansIn(bodies);
    const order = spans.pop();
    assert.equal(
      [order.name, order.kind, order.traceId, order.parentSpanId, order.status.code],
      ["order", 2, TRACE, PARENT, 1],
    );
    assert.equal(
      spans.map((span) => [span.traceId, span.parentSpanId, attributesOf(span).item.intValue]),
      [1, 2, 3].map((item) => [TRACE, order.spanId, item]),
    );
    assert.is(metricsIn(bodies)["shop.price"].histogram.dataPoints[0].sum, 60);
  }));

test("attributes, events, status and all four instruments arrive, also after a panic", () =>
  withCollector(async ({ variables, bodies }) => {
    const files = program(`outer = start_span("outer");
      inner = start_span("inner é", [field("wide", 9007199254740993), field("f", 0.5)], ClientSpan);
      inner.set_attribute("ok", false); inner.add_event("retry", [field("n", 2)]); inner.set_status(StatusError, "refused"); inner.end();
      outer.start_child("second").end();
      c = counter("c", "1", "things"); c.add(); c.add(2); c.add(-5); c.add(4, [field("k", "v")]);
      u = up_down_counter("u"); u.add(5); u.add(-7);
      g = gauge("g"); g.record(1); g.record(2.5);
      h = histogram("h", bounds: [1.0, 10.0]); for value in [0.5, 3.0, 4.0, 50.0] { h.record(value); }
      panic("stop");`);
    const before = BigInt(Date.now() - 2) * 1_000_000n;
    const { status, stderr } = await launch(files, [], variables).ended;
    assert.is(status, 101);
    assert.match(stderr, "a negative value for the counter 'c' is left out");
    const [inner, second, outer] = spansIn(bodies);
    assert.equal([inner.name, inner.kind, inner.status], ["inner é", 3, { code: 2, message: "refused" }]);
    assert.equal(
      [inner.parentSpanId, second.parentSpanId, outer.parentSpanId],
      [outer.spanId, outer.spanId, undefined],
    );
    assert.equal(attributesOf(inner), {
      wide: { stringValue: "9007199254740993" },
      f: { doubleValue: 0.5 },
      ok: { boolValue: false },
    });
    assert.equal([inner.events[0].name, attributesOf(inner.events[0])], ["retry", { n: { intValue: 2 } }]);
    assert.equal(attributesOf(outer), { "loft.unfinished": { boolValue: true } });
    const times = [
      before,
      outer.startTimeUnixNano,
      inner.startTimeUnixNano,
      inner.events[0].timeUnixNano,
      inner.endTimeUnixNano,
      outer.endTimeUnixNano,
    ].map(BigInt);
    assert.ok(
      times.every((time, index) => index === 0 || time >= times[index - 1]),
      times.join(" "),
    );
    const { c, u, g, h } = metricsIn(bodies);
    const values = ({ dataPoints }) => dataPoints.map(({ asDouble }) => asDouble);
    assert.equal([c.unit, c.description, c.sum.isMonotonic, values(c.sum)], ["1", "things", true, [3, 4]]);
    assert.equal([u.sum.isMonotonic, values(u.sum), values(g.gauge)], [false, [-2], [2.5]]);
    assert.equal(
      [h.histogram.dataPoints[0].explicitBounds, h.histogram.dataPoints[0].bucketCounts],
      [
        [1, 10],
        [1, 2, 1],
      ],
    );
  }));

test("a burst from two threads, larger than the queue, arrives whole under its parent", () =>
  withCollector(async ({ variables, bodies }) => {
    const files = program(
      `start_threads(); root = start_span("root");
      for n in [for i in 0..5000 { i }] par(r = work(n), 2) { assert(r >= 0, "work"); }
      root.end();`,
      `fn work(n: integer) -> integer { span = start_span("work"); counter("done").add(); r = busy(n, 5000); span.end(); r }${PAR_SUPPORT}`,
    );
    const { status, stderr } = await launch(files, [], variables).ended;
    assert.equal([status, stderr], [0, ""]);
    const spans = spansIn(bodies);
    const root = spans.find(({ name }) => name === "root");
    const children = spans.filter(
      ({ traceId, parentSpanId }) => traceId === root.traceId && parentSpanId === root.spanId,
    );
    assert.equal([spans.length, new Set(children.map(({ spanId }) => spanId)).size], [5001, 5000]);
    assert.is(metricsIn(bodies).done.sum.dataPoints[0].asDouble, 5000);
  }));

test("Ctrl-C exports what there is, and a signal that is switched off is not sent", () =>
  withCollector(async ({ variables, bodies, requests }) => {
    const files = program(
      'start_span("done").end(); counter("c").add(); start_span("open"); println("ready"); while true {}',
    );
    const { child, printed, ended } = launch(files, [], { ...variables, OTEL_METRICS_EXPORTER: "none" });
    await printed("ready");
    child.kill("SIGINT");
    assert.is((await ended).status, 130);
    assert.equal(
      [spansIn(bodies).map(({ name }) => name), requests.map(({ url }) => url)],
      [["done", "open"], ["/v1/traces"]],
    );
  }));

test("a collector that refuses or never answers costs a warning and nothing else", async () => {
  const files = program('for _ in 0..5000 { start_span("s").end(); counter("c").add(); } println("done");');
  const check =
    (problem) =>
    async ({ variables, server }) => {
      if (problem === "ECONNREFUSED") await new Promise((resolve) => server.close(resolve));
      const { status, stdout, stderr } = await launch(files, [], variables).ended;
      assert.equal([status, stdout], [0, "done\n"]);
      assert.fixture(
        stderr,
        `warning: telemetry: cannot export to ${variables.OTEL_EXPORTER_OTLP_ENDPOINT}: ${problem}\nwarning: telemetry: 5000 of 5000 spans were not exported\n`,
      );
    };
  await Promise.all(
    ["ECONNREFUSED", "it does not answer in time"].map((problem) => withCollector(check(problem), { answers: false })),
  );
});

test("files hold OTLP requests and rotate; only sampled spans are in them", async () => {
  const files = program(`export_to_files("out", max_size_mb: 0.0001, max_files: 2); set_service_name("files");
    for name in ["a", "b", "c"] { start_span(name).end(); flush_telemetry(); }
    set_sampler(NeverSample); start_span("unseen").end(); gauge("g").record(3);`);
  const { status, stderr, directory } = await launch(files).ended;
  const { names, read } = logsIn(join(directory, "out"));
  const body = (name) => [JSON.parse(read(name))];
  assert.equal([status, stderr, names()], [0, "", ["metrics.jsonl", "traces.1.jsonl", "traces.jsonl"]]);
  assert.equal(
    spansIn([...body("traces.1.jsonl"), ...body("traces.jsonl")]).map(({ name }) => name),
    ["b", "c"],
  );
  assert.equal(attributesOf(body("metrics.jsonl")[0].resourceMetrics[0].resource)["service.name"], {
    stringValue: "files",
  });
});

test.run();
