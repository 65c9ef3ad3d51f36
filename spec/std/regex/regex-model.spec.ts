/** Our regular expressions against Rust's `regex` crate itself, which `rregex` holds as WebAssembly. */
import fc from "fast-check";
import { RRegex } from "rregex";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { decodeText, encodeText } from "../../../lib/runtime/text.js";
import { Regex } from "../../../lib/std/regex/regex.js";
import { PatternError } from "../../../lib/std/regex/tree.js";

const RUNS = { numRuns: Number(process.env.RUNS ?? 300), seed: Number(process.env.SEED ?? 1) };

function words(text: string): fc.Arbitrary<string> {
  return fc.constantFrom(...text.trim().split(/\s+/));
}

function joined(part: fc.Arbitrary<string>, maxLength: number, separator = ""): fc.Arbitrary<string> {
  return fc.array(part, { maxLength }).map((parts) => parts.join(separator));
}

function inOrder(...parts: fc.Arbitrary<string>[]): fc.Arbitrary<string> {
  return fc.tuple(...parts).map((texts) => texts.join(""));
}

/** Among them the Kelvin sign, a long s, an Arabic digit, a combining accent and a space that does not break. */
const CHARACTERS = [..."aaabbbAkKs1_-]&: \n\réÉσςΣ😀\u212a\u017f\u0663\u0301\u00a0"];
const inputs = fc.array(joined(fc.constantFrom(...CHARACTERS), 7), { minLength: 6, maxLength: 6 });
const templates = joined(words("$ $ $ $$ $0 $1 $2 $1a $n $n_ { } {1} {n} {} é - 1"), 4);

const SETS = String.raw`\d \D \w \W \s \S \pL \p{Lu} \P{Ll} \p{Greek} \x61 \u{e9} \n k σ a b é`;
const { pattern: wellFormed } = fc.letrec<Record<string, string>>((tie) => ({
  member: fc.oneof(
    { maxDepth: 2 },
    words(`${SETS} a-k A-Z à-ÿ && -- ~~ [:alpha:] [:^lower:] [:upper:]`),
    words("a b a-k"),
    tie("class"),
  ),
  class: inOrder(words("[ [ [^"), tie("member"), joined(tie("member"), 3), words("]")),
  atom: fc.oneof(
    { maxDepth: 3 },
    words("a a b b ."),
    words(String.raw`${SETS} ^ $ \A \z \b \B \< \> \b{start-half} \b{end-half}`),
    tie("class"),
    inOrder(words("( ( ( (?: (?: (?<n> (?i: (?m: (?mR: (?s: (?R: (?U: (?-u: (?i-u:"), tie("pattern"), words(")")),
  ),
  piece: inOrder(tie("atom"), fc.oneof(fc.constant(""), words("* + ? *? +? ?? {2} {1,} {0,2} {1,2}?"))),
  pattern: fc.array(joined(tie("piece"), 3), { minLength: 1, maxLength: 2 }).map((parts) => parts.join("|")),
}));

const FRAGMENTS = String.raw`( ) ( ) (? (?P< (?< > n : (?x) (?i) (?-u) i x - -- && ~~ [ ] [ ] [^ [: :] alpha ^ $ | * + ?
  { } , 1 2 a b é # . = ! \ \b \x \u \p \P \d \W \0 \e \< \Z L 41 00e9 start`;
const fragments = fc.oneof({ arbitrary: words(FRAGMENTS), weight: 9 }, fc.constantFrom(" ", "\n"));
const anyText = inOrder(fc.constantFrom("", "", "(?x)", "a", "["), joined(fragments, 6), fc.constantFrom("", "", "]"));

/** Undefined for a pattern that is not valid. */
function both(pattern: string): { ours: Regex; theirs: RRegex } | undefined {
  let theirs: RRegex;
  try {
    theirs = new RRegex(pattern);
  } catch {
    assert.throws(
      () => new Regex(encodeText(pattern)),
      (error) => error instanceof PatternError,
      `${pattern} is not valid`,
    );
    return undefined;
  }
  return { theirs, ours: new Regex(encodeText(pattern)) };
}

function compare(pattern: string, texts: readonly string[], template = "<$0>"): boolean {
  const { ours, theirs } = both(pattern) ?? {};
  if (!ours) return false;
  for (const text of texts) {
    const bytes = encodeText(text);
    const same = (actual, expected) =>
      assert.equal(actual, expected, JSON.stringify({ pattern, text, actual, expected }));
    same(ours.test(bytes), theirs.isMatch(text));
    // The wrapper leaves out the groups that took no part.
    same(
      ours.capture(bytes, 0)?.filter((offset) => offset >= 0),
      theirs.captures(text)?.get.flatMap(({ start, end }) => [start, end]),
    );
    const from = encodeText([...text].slice(0, 2).join("")).length;
    const found = theirs.findAt(text, from);
    same(ours.find(bytes, from), found && [found.start, found.end]);
    same(decodeText(ours.replace(bytes, encodeText(template), Infinity)), theirs.replaceAll(text, template));
  }
  theirs.free();
  return true;
}

for (const [name, patterns] of Object.entries({ "well-formed patterns": wellFormed, "any text": anyText }))
  test(`${name}: the same verdict, matches, groups and replacements`, () => {
    let valid = 0;
    const agree = (pattern, texts, template) => void (valid += Number(compare(pattern, texts, template)));
    fc.assert(fc.property(patterns, inputs, templates, agree), RUNS);
    assert.ok(valid > RUNS.numRuns / 5, `only ${valid} patterns were valid`);
  });

test("the corners of the syntax", () => {
  const corners =
    String.raw`[]a] [^]a] [-a] [--a] [a-] [a-b-c] [\d-a] [a-\d] [b-a] [] [^] [&&a] [a&&] [a--b] [a~~a-b] [\b]
    [[:foo:]] [:alpha:] [[:^alpha:]1] [[:punct:]] [[:space:]] [[:graph:]] [[:cntrl:]] [a[^a]] [\pL--\p{Greek}&&\p{Ll}]
    a{,2} a{2,1} a{ a{1 a{1,} a{}  a{4294967296} a** a{2}{2} {1} a} a] (?) (?i (?i-) (?ii) (?i-i) (?-i)a (?:) (?i)* a(?i)b|k
    (?P<n>a) (?P<n>a)(?<n>b) (?<1>a) (?<é.[]>a) (?<>a) (?P=n) (?=a) (?<!a) (a)\1 \8 \Qa\E \h \- \_ \é \a\f\v \x4 \x{} \u00e9
    \U0001F600 \x{110000} \x{D800} \b{2} \b{start}a \b{end} \b{foo} \b{ (?-u:\xFF) (?-u:é) (?-u:[é]) (?-u:.) (?-u:\W)
    (?-u:[^a]) (?-u:\pL) (?-u:\b) (?i-u:k) (?i)k (?i)[[:lower:]] (?i)\P{Lu} (?i)[^s] (?mR)^ (?mR)$ (?m)^$ (?R).
    \p{greek} \p{isGreek} \p{sc=Grek} \p{scx:greek} \p{sc!=Greek} \p{gc=L} \p{Lowercase-Letter} \p{whitespace} \p{space}
    \p{Any} \p{ascii} \p{Assigned} \p{Emoji} \p{alpha} \p{Sc} \p{Cf} \p{LC} \p{Script} \p{Foo} \p{sc=Foo} \p{} \pl \p
    (a*)* (a*)+ (a|)* (|a)* (|a)+ (a*?)*b (?:a*?)+ (a?){2,} (\b)+a (a){0}(b)`.split(/\s+/);
  const spaced = ["(?x) a b # c\n k", "(?x)[a b]", "(?x)a\\ b", "(?x)a{1, 2} ?", "a{ 1 , 2 }", "a{1, }", "(?x)\\x 6 1"];
  const texts = ["", "ab", "aaab", "a b", CHARACTERS.join(""), "B\r\n\r\nK$~\x7f\x07\f\v"];
  for (const pattern of [...corners, ...spaced]) compare(pattern, texts, "<$0|$1>");
});

test.run();
