import { test } from "uvu";
import * as assert from "uvu/assert";
import { runLogged } from "../../support/logs.js";
import { PARENT, program, TRACE } from "./traced.js";

test("without a destination the host's services are never asked", async () => {
  const files = program('start_span("s").end(); counter("c").add(); flush_telemetry();');
  const endpoint = { OTEL_EXPORTER_OTLP_ENDPOINT: "http://127.0.0.1:1" };
  const asked = async (environment) => (await runLogged(files, { environment })).requests.length > 0;
  assert.equal(
    [
      await asked({}),
      await asked({ OTEL_SERVICE_NAME: "a" }),
      await asked({ ...endpoint, OTEL_SDK_DISABLED: "true" }),
      await asked(endpoint),
    ],
    [false, false, false, true],
  );
});

test("sampling: always, never, a ratio, and the parent's choice", async () => {
  const count =
    'kept = 0; for _ in 0..2000 { s = start_span("s"); c = start_span("c"); assert(c.sampled == s.sampled, "same"); if s.sampled { kept += 1; } c.end(); s.end(); } print("{kept}");';
  const kept = async (setting, environment = {}) =>
    Number((await runLogged(program(setting + count), { environment })).stdout);
  assert.equal(
    [await kept(""), await kept("set_sampler(NeverSample);"), await kept("", { OTEL_TRACES_SAMPLER: "always_off" })],
    [2000, 0, 0],
  );
  assert.is(await kept("set_sampler(AlwaysSample);", { OTEL_TRACES_SAMPLER: "always_off" }), 2000);
  // The standard deviation is 19.
  for (const share of [
    await kept("set_sampler(SampleRatio { ratio: 0.25 });"),
    await kept("", { OTEL_TRACES_SAMPLER: "traceidratio", OTEL_TRACES_SAMPLER_ARG: "0.25" }),
  ])
    assert.ok(Math.abs(share - 500) < 140, `${share}`);
  const remote = (flags) => `print("{start_remote_span("r", "00-${TRACE}-${PARENT}-${flags}").sampled} ");`;
  const body = `${remote("00")} set_sampler(NeverSample); ${remote("01")} set_sampler(NeverSample, false); ${remote("01")}`;
  assert.is((await runLogged(program(body))).stdout, "false true false ");
  assert.match(
    (await runLogged(program(count), { environment: { OTEL_TRACES_SAMPLER: "most" } })).stderr,
    "'most' is not supported",
  );
});

test("traceparent goes in and out as the W3C says", async () => {
  const joined = async (header) =>
    (await runLogged(program(`s = start_remote_span("s", "${header}"); print(s.traceparent());`))).stdout;
  assert.match(await joined(`00-${TRACE}-${PARENT}-01`), new RegExp(`^00-${TRACE}-(?!${PARENT})[\\da-f]{16}-01$`));
  assert.match(await joined(` 07-${TRACE}-${PARENT}-02-later `), new RegExp(`^00-${TRACE}-[\\da-f]{16}-00$`));
  const invalid = [
    "",
    `ff-${TRACE}-${PARENT}-01`,
    `00-${TRACE}-${PARENT}-01-x`,
    `00-${TRACE.toUpperCase()}-${PARENT}-01`,
    `00-${TRACE}-${"0".repeat(16)}-01`,
    `00-${"0".repeat(32)}-${PARENT}-01`,
  ];
  for (const header of invalid)
    assert.match(await joined(header), new RegExp(`^00-(?!${TRACE}|0{32})[\\da-f]{32}-[\\da-f]{16}-01$`), header);
});

test("misuse is a failure that says what is wrong", async () => {
  const cases = {
    'counter("two words");': "'two words' is no name for a metric",
    'histogram("h", bounds: [2.0, 1.0]);': "the bounds of histogram 'h' must be numbers in rising order",
    "set_sampler(SampleRatio { ratio: 1.5 });": "a sampling ratio must be from 0 to 1",
    'export_to_files("a"); start_span("s"); set_service_name("b");':
      "set_service_name must be called before the first span or measurement",
  };
  for (const [body, message] of Object.entries(cases)) assert.is((await runLogged(program(body))).failure, message);
});

test.run();
