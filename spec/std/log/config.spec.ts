import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseLogConfig } from "../../../lib/std/log/config.js";
import { CONFIG_DEFAULTS } from "../../../lib/std/log/options.js";
import { cli } from "../../support/cli.js";
import { CONTROLS, runLogged } from "../../support/logs.js";
import { scratch } from "../../support/paths.js";

const FOUR_LEVELS = 'fn main() {\n  log_info("i");\n  log_warn("w");\n  log_error("e");\n  log_fatal("f");\n}\n';

test("without a configuration nothing is written and no file is made", async () => {
  const { stdout, stderr, names } = await runLogged({ "main.loft": FOUR_LEVELS });
  assert.equal([stdout, stderr, names()], ["", "", ["main.loft"]]);
});

test("an empty configuration writes warnings and worse to log.txt", async () => {
  const { messages } = await runLogged({ "main.loft": FOUR_LEVELS, "log.conf": "" });
  assert.equal(messages(), ["w", "e", "f"]);
});

test("a configuration reads the same however it was saved", async () => {
  const text = '[log]\nfile  = café#1.log    # where\nlevel = info # least; of four\n[levels]\n"other.loft" = error\n';
  const wide = Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
  const forms = {
    plain: text,
    "with a mark": `\ufeff${text}`,
    CRLF: text.replaceAll("\n", "\r\n"),
    CR: text.replaceAll("\n", "\r"),
    "UTF-16": wide,
    "UTF-16, big-endian": Buffer.from(wide).swap16(),
    "UTF-16 without a mark": wide.subarray(2),
    "Windows-1252": Buffer.from(text, "latin1"),
    "other case": "[ LOG ]\nFile = 'café#1.log'\nLEVEL = \"Info\"",
    "on the section's line": "[log] file = café#1.log # where\n\t level=info",
  };
  for (const [form, content] of Object.entries(forms)) {
    const { stderr, messages } = await runLogged({ "main.loft": FOUR_LEVELS, "log.conf": content });
    assert.equal([stderr, messages("café#1.log")], ["", ["i", "w", "e", "f"]], form);
  }
});

test("each wrong line is reported with its number, and the others still count", async () => {
  const config = [
    ["level = info", "'level' belongs in [log]"],
    ["[log]"],
    ["levle = info", "unknown key 'levle': [log] has file, level, production, output, format, version"],
    ["level = error"],
    ["level = loud", "'loud' is no value for 'level', which takes trace, debug, info, warn, error, fatal, off"],
    ["version = 2", "'2' is no value for 'version', which takes 1 in this release"],
    ['file = "a.log', "a quote is not closed"],
    ["constructor", "expected 'key = value' or '[section]'"],
    ["[rotation]"],
    ["max_files = 0", "'0' is no value for 'max_files', which takes a whole number, at least 1"],
    ['daily = "true" x', "unexpected 'x' after the value"],
    ["[__proto__]", "unknown section [__proto__]: there are log, rotation, rate_limit, levels"],
    ["level = info"],
  ];
  const { stderr, messages } = await runLogged(
    { "main.loft": FOUR_LEVELS, "my.conf": config.map(([line]) => line).join("\n") },
    { logConfig: "my.conf" },
  );
  assert.fixture(
    stderr,
    config.map(([, problem], index) => (problem ? `warning: my.conf:${index + 1}: ${problem}\n` : "")).join(""),
  );
  assert.equal(messages(), ["e", "f"]);
});

test("the log file starts from the program's directory, not the configuration's", async () => {
  const files = { "app/main.loft": FOUR_LEVELS, "etc/log.conf": "[log]\nfile = logs/app.log\nlevel = fatal" };
  const { read } = await runLogged(files, { script: "app/main.loft", logConfig: "etc/log.conf" });
  assert.is(read("app/logs/app.log"), "2026-03-24 09:15:00 FATAL  main.loft:5  f\n");
});

test("[levels] picks the most specific key", async () => {
  const library = (name) =>
    `pub fn ${name}() {\n log_info("${name} i");\n log_warn("${name} w");\n log_error("${name} e");\n}`;
  const files = {
    "src/main.loft": 'use one;\nuse two;\nfn main() { log_warn("main w"); one(); two(); }',
    "src/lib/one.loft": library("one"),
    "src/lib/two.loft": library("two"),
  };
  const cases: [string, string[]][] = [
    ["", ["main w", "one w", "one e", "two w", "two e"]],
    ['"Two.loft" = info\n"lib/" = error', ["main w", "one e", "two i", "two w", "two e"]],
    ['"src/lib/" = error\n"src/" = off', ["one e", "two e"]],
    ["lib\\one.loft = fatal\nli/ = off\nwo.loft = off", ["main w", "two w", "two e"]],
  ];
  for (const [levels, expected] of cases) {
    const { messages } = await runLogged(
      { ...files, "src/log.conf": `[levels]\n${levels}` },
      { script: "src/main.loft" },
    );
    assert.equal(messages("src/log.txt"), expected, levels);
  }
});

test("a running program follows a new or changed configuration, in compiled code too", async () => {
  const source = `fn main() {
    for step in 0..6 {
      if step == 1 { save_config("[log]\\nlevel = info"); }
      if step == 2 { save_config(""); }
      if step == 3 { save_config("[log]\\nlevel = warn"); }
      if step == 5 { save_config("[log]\\nlevel = info\\nfile = other.txt\\noops = 1"); }
      advance(2);
      log_info("step {step}");
    }
  }${CONTROLS}`;
  for (const tier of ["interp", "jit"]) {
    const { messages, stderr } = await runLogged({ "main.loft": source }, { tier });
    assert.equal([messages(), messages("other.txt")], [["step 1", "step 2"], ["step 5"]], tier);
    assert.match(stderr, /^warning: \S+log.conf:4: unknown key 'oops'.*\n$/);
  }
});

test("--generate-log-config gives the defaults, and overwrites nothing", () => {
  const cwd = scratch();
  const printed = cli(["--generate-log-config"], { cwd }).stdout;
  assert.equal(parseLogConfig(printed), { options: CONFIG_DEFAULTS, levels: [], problems: [] });
  assert.is(cli(["--generate-log-config", "log.conf"], { cwd }).stdout, "Log config written to: log.conf\n");
  assert.is(readFileSync(join(cwd, "log.conf"), "utf8"), printed);
  const again = cli(["--generate-log-config", "log.conf"], { cwd });
  assert.is(again.status, 1);
  assert.match(again.stderr, "'log.conf' exists already");
});

test("a missing --log-conf file is an error, even for a program that never logs", () => {
  const cwd = scratch({ "main.loft": 'fn main() { println("ran"); }' });
  assert.equal(cli(["--log-conf", "none.conf", "main.loft"], { cwd }), {
    status: 1,
    stdout: "",
    stderr: "error: cannot read the log configuration 'none.conf': no such file\n",
  });
});

test.run();
