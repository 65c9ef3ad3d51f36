import { existsSync, readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { CONTROLS, messagesOf, runLogged, START } from "../../support/logs.js";
import { ROOT, scratch } from "../../support/paths.js";
import { MODES } from "../../support/transcript.js";

const UNLIMITED = "[log]\nlevel = info\n[rate_limit]\nper_site = 0\n";
const NOISY = 'fn noisy(n: integer) -> text { println("built {n}"); "{n}" }\n';
const program = (body, config?) => ({
  "main.loft": `fn main() {\n${body}\n}\n${NOISY}${CONTROLS}`,
  ...(config === undefined ? {} : { "log.conf": config }),
});
const withLibrary = (body, config?) => {
  const files = program(body, config);
  return { ...files, "main.loft": `use log; ${files["main.loft"]}` };
};

function inEveryTier(title, files, check) {
  test(title, async () => {
    for (const settings of Object.values(MODES)) check(await runLogged(files, { ...settings }));
  });
}

test("the examples of the docs write what they show", async () => {
  const page = readFileSync(join(ROOT, "docs/logging.md"), "utf8");
  const examples = [...page.matchAll(/(?:```ini\n([^`]*)```\n\n)?```loft\n([^`]*)```\n\n```log\n([^`]*)```/g)];
  const withoutIds = (text) => text.replace(/"[\da-f]{16,32}"/g, (id) => `${id.length}`);
  assert.is(examples.length, 2);
  for (const [, config, source, expected] of examples) {
    for (const settings of Object.values(MODES)) {
      const { stdout, read } = await runLogged(
        { "main.loft": source, ...(config && { "log.conf": config }) },
        { ...settings },
      );
      assert.fixture(withoutIds(config ? read("app.log") : stdout), withoutIds(expected));
    }
  }
});

inEveryTier(
  "a message below its level or past the rate limit is not evaluated",
  program("for n in 0..50 {\n log_info(noisy(-1));\n log_warn(noisy(n));\n}", "[rate_limit]\nper_site = 2"),
  ({ stdout, messages }) => {
    assert.is(stdout, "built 0\nbuilt 1\n");
    assert.equal(messages(), ["0", "1", "[suppressed 48 messages in the last 60s]"]);
  },
);

inEveryTier(
  "each line has its own window, which opens with its first message",
  program(
    'for n in 0..8 {\n log_warn("a{n}");\n if n >= 5 { log_warn("b{n}"); }\n advance(20);\n}',
    "[rate_limit]\nper_site = 1",
  ),
  ({ messages }) => {
    const dropped = (count) => `[suppressed ${count} in the last 60s]`;
    const two = dropped("2 messages");
    assert.equal(messages(), ["a0", two, "a3", "b5", two, "a6", two, dropped("1 message")]);
  },
);

inEveryTier(
  "a panic loses neither lines nor the count of dropped ones",
  program('for n in 0..7 { log_error("{n}"); }\npanic("stop");', ""),
  ({ failure, messages }) => {
    assert.is(failure, "panic: stop");
    assert.equal(messages(), ["0", "1", "2", "3", "4", "[suppressed 2 messages in the last 60s]"]);
  },
);

test("rotation by size keeps the newest max_files files, each within the size", async () => {
  const { names, read, messages } = await runLogged(
    program('for n in 100..200 { log_info("{n}"); }', `${UNLIMITED}[rotation]\nmax_size_mb = 0.001\nmax_files = 3`),
  );
  const kept = ["log.2.txt", "log.1.txt", "log.txt"];
  assert.equal(names(), ["log.1.txt", "log.2.txt", "log.conf", "log.txt", "main.loft"]);
  // A line has 44 bytes, so 23 fit in 1048.
  assert.equal(
    kept.map((name) => read(name).length),
    [23 * 44, 23 * 44, 8 * 44],
  );
  assert.equal(
    kept.flatMap((name) => messages(name)),
    Array.from({ length: 54 }, (_, index) => `${146 + index}`),
  );
});

test("rotation at midnight UTC, unless it is switched off", async () => {
  const body = 'log_info("late"); advance(1); log_info("later"); advance(1); log_info("early");';
  const start = Date.UTC(2026, 2, 24, 23, 59, 58);
  const daily = await runLogged(program(body, UNLIMITED), { start });
  assert.equal([daily.messages("log.1.txt"), daily.messages()], [["late", "later"], ["early"]]);
  const never = await runLogged(program(body, `${UNLIMITED}[rotation]\ndaily = false`), { start });
  assert.equal(never.messages(), ["late", "later", "early"]);
});

test("a restart appends to today's file and moves yesterday's aside", async () => {
  const files = program('log_info("new");', UNLIMITED);
  for (const [hoursAgo, expected] of [
    [1, ["old", "new"]],
    [24, ["new"]],
  ] as const) {
    const directory = scratch({ ...files, "log.txt": "2026-03-23 09:15:00 INFO   main.loft:1  old\n" });
    const then = new Date(START - hoursAgo * 3_600_000);
    utimesSync(join(directory, "log.txt"), then, then);
    assert.equal((await runLogged(files, { directory })).messages(), expected);
  }
});

test("a log that is moved away is opened anew", async () => {
  const { messages } = await runLogged(
    program('log_info("a"); move("log.txt", "old.txt"); advance(2); log_info("b");', UNLIMITED),
  );
  assert.equal([messages("old.txt"), messages()], [["a"], ["b"]]);
});

test("an unwritable file is reported once, and used when it can be", async () => {
  const body = 'log_warn("a"); log_warn("b"); delete("logs"); log_warn("c"); println("done");';
  const { stdout, stderr, messages } = await runLogged({
    ...program(body, "[log]\nfile = logs/a.log"),
    logs: "in the way",
  });
  assert.match(stderr, /^warning: cannot write the log file '.*a\.log': .+\n$/);
  assert.equal([stdout, messages("logs/a.log")], ["done\n", ["c"]]);
});

(existsSync("/dev/full") ? test : test.skip)("a full disk is reported once", async () => {
  const { stdout, stderr } = await runLogged(
    program('log_warn("a"); log_warn("b"); println("done");', "[log]\nfile = /dev/full"),
  );
  assert.is(stderr, "warning: cannot write the log file '/dev/full': no space left on device (ENOSPC)\n");
  assert.is(stdout, "done\n");
});

test("no message, key or value can forge a line", async () => {
  const body = `bad = "a\\n2026 FATAL\\r{27 as character}{133 as character}{8232 as character}é";
    log_warn(bad, [field(bad, bad), Field { key: "n", kind: NumberField, value: "1,\\"level\\":2" }]);`;
  const escaped = "a\\n2026 FATAL\\r\\u001b\\u0085\\u2028é";
  assert.equal((await runLogged(withLibrary(body, ""))).messages(), [
    `${escaped}  "${escaped}"="${escaped}" n="1,\\"level\\":2"`,
  ]);
  const json = (await runLogged(withLibrary(body, "[log]\nformat = json"))).read();
  const bad = "a\n2026 FATAL\r\u001b\u0085\u2028é";
  assert.match(json, /^[ -~é]*\n$/);
  assert.equal([JSON.parse(json).msg, JSON.parse(json).fields], [bad, { [bad]: bad, n: '1,"level":2' }]);
});

inEveryTier(
  "production mode logs failures whatever the level, and goes on",
  program(
    'assert(true, "fine");\nassert(false, "odd");\npanic("worse");\nprintln("on");',
    "[log]\nproduction = true\nlevel = off",
  ),
  ({ stdout, exitCode, failure, read }) => {
    assert.equal([stdout, exitCode, failure], ["on\n", 1, undefined]);
    assert.is(read(), "2026-03-24 09:15:00 ERROR  main.loft:3  odd\n2026-03-24 09:15:00 FATAL  main.loft:4  worse\n");
  },
);

test("production mode without a configuration reports failures on stderr, and makes no file", async () => {
  const { stderr, exitCode, names } = await runLogged(program('log_fatal("x"); assert(false, "odd");'), {
    isProduction: true,
  });
  assert.equal([messagesOf(stderr), exitCode, names()], [["odd"], 1, ["main.loft"]]);
  assert.is((await runLogged(program('assert(true, "fine");'), { isProduction: true })).exitCode, 0);
});

inEveryTier(
  "the library evaluates neither message nor fields of a suppressed line",
  withLibrary(`log_info(noisy(0));
    log_set_level(Debug);
    for n in 1..4 { log_trace(noisy(n), [field("n", noisy(n))]); }
    for level in [Trace, Debug, Off] { log_at(level, noisy(4)); current_span().log(level, "s", [field("n", noisy(5))]); }
    println("{log_enabled(Trace)} {log_enabled(Debug)}");`),
  ({ stdout, stderr }) =>
    assert.equal([stdout, messagesOf(stderr)], ["built 4\nbuilt 5\nfalse true\n", ["4", "s  n=5"]]),
);

inEveryTier(
  "fields keep their kinds and digits in JSON",
  withLibrary(`log_set_format(JsonLines); none: integer = null;
    log_info("m", [field("wide", 9223372036854775807), field("f", -0.5), field("t", "1"), field("n", none), field("v", [1, 2]), field("l", Warn)]);`),
  ({ stderr }) =>
    assert.match(stderr, ',"fields":{"wide":9223372036854775807,"f":-0.5,"t":"1","n":null,"v":"[1,2]","l":"Warn"}}\n'),
);

test("settings from code win over a configuration that changes, on the one logger that libraries use too", async () => {
  const body = `log_set_level(Info); println("{log_set_file("main.loft/a.log")} {log_set_file("own.log")}");
    save_config("[log]\\nlevel = fatal\\n[rate_limit]\\nper_site = 1"); advance(2);
    for _ in 0..2 { plain(); }`;
  const files = withLibrary(body, "");
  const { stdout, messages } = await runLogged({
    ...files,
    "main.loft": `use plain; ${files["main.loft"]}`,
    "plain.loft": 'pub fn plain() { log_info("p"); }',
  });
  assert.equal([stdout, messages("own.log")], ["false true\n", ["p", "[suppressed 1 message in the last 60s]"]]);
});

test("a bad setting from code is a failure", async () => {
  assert.is((await runLogged(withLibrary("log_set_rotation(max_files: 0);"))).failure, "max_files must be at least 1");
});

inEveryTier(
  "lines carry the current span, however spans end",
  withLibrary(`log_set_format(JsonLines);
    a = start_span("a"); b = start_span("b"); c = start_span("c");
    log_info(c.span_id); b.end(); log_info(c.span_id); c.end(); log_info(a.span_id); b.log(Info, b.span_id); a.end(); a.end(); log_info("");
    println(a.trace_id);`),
  ({ stdout, stderr }) => {
    const lines = stderr
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    assert.equal(
      lines.map(({ span_id }) => span_id ?? ""),
      lines.map(({ msg }) => msg),
    );
    assert.equal(
      lines.map(({ trace_id }) => trace_id),
      [...Array(4).fill(stdout.trim()), undefined],
    );
  },
);

test.run();
