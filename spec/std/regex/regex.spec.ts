/** The symbols of upstream's `regex` package. regex-model.spec.ts has the patterns themselves. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { MAX_PATTERNS, PatternCache } from "../../../lib/std/regex/cache.js";
import { Regex } from "../../../lib/std/regex/regex.js";
import { evaluates } from "../../support/prints.js";
import { transcript } from "../../support/transcript.js";

const NATIVES = `
  fn is_match(pattern: text, input: text) -> boolean; #native
  fn match_start(pattern: text, input: text) -> integer; #native
  fn match_end(pattern: text, input: text) -> integer; #native
  fn match_start_at(pattern: text, input: text, from: integer) -> integer; #native
  fn match_end_at(pattern: text, input: text, from: integer) -> integer; #native
  fn spans(pattern: text, input: text, from: integer) -> vector<integer>; #native
  fn group_count(pattern: text, input: text) -> integer; #native
  fn group_text(pattern: text, input: text, group: integer) -> text; #native
  fn group_names(pattern: text) -> text; #native
  fn pattern_error(pattern: text) -> text; #native
  fn replace_native(pattern: text, input: text, template: text, limit: integer) -> text; #native
  fn replace_first(pattern: text, input: text, template: text) -> text; #native
  fn replace_all_raw(pattern: text, input: text, template: text) -> text; #native`;

test("offsets are bytes, and a search from one sees the whole input", () =>
  evaluates(NATIVES, [
    ['is_match("^.$", "é")', "true"],
    ['[match_start("w.r", "é wörd"), match_end("w.r", "é wörd")]', "[3,7]"],
    ['match_start("x", "é") == null', "true"],
    ['match_start_at("^a", "aa", 1) == null', "true"],
    [String.raw`[match_start_at("\\ba", "éa a", 2), match_end_at("\\ba", "éa a", 2)]`, "[4,5]"],
    ['[for from in -1..8 { match_start_at("", "😀é", from) }]', "[0,0,4,4,4,4,6,6,6]"],
    ['spans("(a)|(é)(x)?", "a é", 1)', "[2,4,-1,-1,2,4,-1,-1]"],
    ['spans("x", "a", 0)', "[]"],
  ]));

test("groups and replacements", () =>
  evaluates(NATIVES, [
    [String.raw`group_names("(?<één>a)(b)(?P<c>c)").replace("\n", ";")`, ";één;;c"],
    ['group_names("a")', ""],
    ['[group_count("(a)(b)?", "a"), group_count("(a)", "b")]', "[3,0]"],
    ['[for group in -1..4 { group_text("-(é)(b)?", "-é", group) }].join(";")', ";-é;é;;"],
    ['[for limit in -1..4 { replace_native("a", "aaa", "b", limit) }].join(" ")', "bbb bbb baa bba bbb"],
    ['replace_first("(?<n>a)", "aa", "$$$n$" + "{{1}}x$1x")', "$aaxa"],
    ['replace_all_raw("a*", "éaab", "-")', "-é-b-"],
  ]));

test("a pattern that is not valid matches nothing, and says why once", () =>
  evaluates(NATIVES, [
    ['is_match("(", "(") || match_end("(", "(") != null', "false"],
    ['replace_native("(", "a(", "b", 0)', "a("],
    ['pattern_error("(")', "unfinished group"],
    ['pattern_error("(") + pattern_error("a")', ""],
    ['pattern_error("((a{{1000}}){{1000}}){{1000}}")', "the pattern is too large"],
    ['pattern_error([for _ in 0..5000 { "(" }].join(""))', "nested more than 250 deep"],
  ]));

test("a valid pattern that we cannot run is a failure, not a miss", async () => {
  const printed = await transcript(`fn main() { is_match("\\\\p{{Age=6.0}}", "a"); }${NATIVES}`);
  assert.is(printed, "failure at line 1: regex: the Unicode property 'Age' is not supported\n");
});

test("patterns that would never end by backtracking do end", () => {
  assert.not.ok(new Regex("^(a|a)*(a*)*b").test("a".repeat(20_000)));
  assert.equal(new Regex("(a?){60}a{60}").find("a".repeat(60), 0), [0, 60]);
});

test("a byte that is no UTF-8 counts as one character, and is kept", () => {
  assert.is(new Regex("b").replace("\xffb\x80\xc3", "-", Infinity), "\xff-\x80\xc3");
  assert.equal(new Regex("(.)b").capture("a\xc3b", 0), [1, 3, 1, 2]);
});

test("the cache keeps what was used last, within its bounds", () => {
  const cache = new PatternCache();
  const [used, unused] = [cache.get("used"), cache.get("unused")];
  for (let count = 0; count < MAX_PATTERNS; count++) {
    cache.get(`p${count}`);
    assert.is(cache.get("used"), used);
  }
  assert.is.not(cache.get("unused"), unused);
  const large = cache.get("(a{500}){500}");
  assert.is(cache.get("(a{500}){500}"), large);
  assert.is.not(cache.get("used"), used);
});

test.run();
