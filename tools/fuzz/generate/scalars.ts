/** The operations on numbers, text, characters, booleans and plain enums. */
import { lambda } from "./aggregates.js";
import { expression } from "./expressions.js";
import { edgeInteger, integerLiteral, mask, modulus, multiplier, powerOfTwo, signed, wideInteger } from "./literals.js";
import { indexInto, placeOf, vectorPlace } from "./places.js";
import { FUNCTION, ITERATOR, type Rule, type Scope, type Topic, type Type } from "./scope.js";

const COMPARISONS = "==|!=|<|<=|>|>=";
const HOLES: Record<string, (scope: Scope) => string | undefined> = {
  int: (scope) => expression(scope, "integer"),
  float: (scope) => expression(scope, "float"),
  single: (scope) => expression(scope, "single"),
  text: (scope) => expression(scope, "text"),
  char: (scope) => expression(scope, "character"),
  bool: (scope) => expression(scope, "boolean"),
  colour: (scope) => expression(scope, "Colour"),
  point: (scope) => expression(scope, "Point"),
  shape: (scope) => expression(scope, "Shape"),
  ints: (scope) => expression(scope, "vector<integer>"),
  texts: (scope) => expression(scope, "vector<text>"),
  vector: (scope) => vectorPlace(scope)?.code,
  function: (scope) => placeOf(scope, FUNCTION),
  iterator: (scope) => (scope.isPure ? undefined : placeOf(scope, ITERATOR)),
  counter: (scope) => scope.variable(({ isCounter }) => isCounter)?.name,
  index: indexInto,
  literal: integerLiteral,
  edge: edgeInteger,
  wide: wideInteger,
  mask,
  modulus,
  multiplier,
  count: ({ random }) => `${random.pick([0, 1, 1, 2, 3, 5, 7, 13, 16, 17, 21, 30, 31, 32, 33, 52, 53, 63, 64])}`,
  small: ({ random }) => `${random.between(1, 9)}`,
  // A counter times this passes a power of two after a few passes.
  stride: (scope) =>
    signed(
      (powerOfTwo(scope) / BigInt(scope.random.between(3, 8) + scope.world.warmUp)) *
        (scope.random.chance(0.2) ? -1n : 1n),
    ),
  predicate: (scope) => lambda(scope, ["integer"], "boolean"),
  reducer: (scope) => lambda(scope, ["integer", "integer"], "integer"),
};

/** Replaces each `$hole` by something of that kind, and each `«a|b»` by one of its options. */
export function fill(scope: Scope, template: string): string | undefined {
  let isComplete = true;
  const chosen = template.replace(/«(.*?)»/g, (_, options: string) => scope.random.pick(options.split("|")));
  const filled = chosen.replace(/\$([a-z]+)/g, (_, hole: string) => {
    const part = isComplete ? HOLES[hole](scope) : undefined;
    isComplete &&= part !== undefined;
    return part ?? "";
  });
  return isComplete ? filled : undefined;
}

function form(weight: number, topic: Topic, template: string): Rule {
  return [weight, topic, (scope) => fill(scope, `(${template})`)];
}

/** Arithmetic that may overflow ends the program, so most of it is given a default instead. */
function checked(weight: number, topic: Topic, template: string, trapShare: number): Rule {
  const make = (scope: Scope): string | undefined =>
    fill(scope, scope.random.chance(trapShare) ? `(${template})` : `(${template} ?? $literal)`);
  return [weight, topic, make];
}

function realRules(hole: string): Rule[] {
  return [
    form(14, "core", `${hole} «+|-|*|/» ${hole}`),
    form(2, "core", `${hole} «+|*|/|%» $int`),
    form(4, "core", `$int as ${hole.slice(1)}`),
    form(2, "core", `«$float|$single» as ${hole.slice(1)}`),
    form(4, "core", `«abs|floor|ceil|round|sqrt|sin|-»(${hole})`),
    form(2, "core", `«min|max|pow»(${hole}, ${hole})`),
  ];
}

const PRINTED = ["integer", "integer", "integer", "text", "character", "boolean", "float", "single", "Colour"];
const FORMATS: Record<Type, readonly string[]> = {
  integer: [":4", ":<5", ":06", ":+", ":x", ":#b", ":^7"],
  float: [":.2", ":8.3", ":.0"],
  text: [":5", ":>6", ":*^7"],
  Point: [":j", ":#"],
};

function interpolation(scope: Scope): string {
  const { random } = scope;
  const parts = random.several(1, 3, () => {
    const type = scope.has("record") && random.chance(0.1) ? "Point" : random.pick(PRINTED);
    const value = placeOf(scope.with({ depth: 0 }), type);
    const format = type in FORMATS && random.chance(0.3) ? random.pick(FORMATS[type]) : "";
    return value ? `{${value}${format}}` : "-";
  });
  return `"${parts.join(random.pick(["", " ", ","]))}"`;
}

export const SCALAR_RULES: Record<Type, readonly Rule[]> = {
  integer: [
    checked(14, "core", "$int «+|-» $int", 0.85),
    checked(5, "core", "$int «+|-|*» $small", 0.85),
    checked(4, "core", "$int * $int", 0.3),
    checked(3, "core", "$counter * $stride", 0.5),
    checked(2, "core", "$edge «+|-» $counter", 0.5),
    form(4, "core", "$int «/|%» «$small|$small|$modulus|$edge»"),
    form(2, "null", "$int «/|%» $int"),
    form(2, "core", "«abs|-»($int)"),
    form(2, "core", "«min|max»($int, $int)"),
    form(0.5, "core", "clamp($int, $literal, $edge)"),
    form(
      2,
      "wide",
      "(($int % «$modulus|2147483648») * «$multiplier|($int % 1000000007)»«| + $literal| + $int») «% $modulus|& $mask»",
    ),
    form(1, "wide", "($int * $int«| + $small») % «$modulus|$int»"),
    // These are wide without overflowing.
    form(3, "wide", "(«$int|$wide|($int ^ $wide)» >> 2) «+|-» («$int|$wide» >> 2)"),
    form(
      2,
      "wide",
      "((($int ^ $wide) >> 33) * («$int|$wide» >> 32)«| + $small| - ($wide >> 2)»)«|| % $modulus| % $int»",
    ),
    form(2, "wide", "($int ^ $wide) «<<|>>|%» «$count|$count|$modulus»"),
    form(6, "bits", "$int «&|^» $int"),
    [2, "bits", (scope) => `(${HOLES.int(scope)} | ${HOLES.int(scope)})`],
    form(4, "bits", "$int & «$mask|$mask|$edge|1»"),
    form(6, "bits", "$int «<<|>>» «$count|$count|$int»"),
    form(2, "bits", "($int ^ ($int «<<|>>» $count))«| & $mask»"),
    form(1, "bits", "~$int"),
    form(0.5, "function", "mixed($int«|, $int|, then: $int|, then: $int, with: $int»)"),
    form(0.5, "function", "larger($int, $int)"),
    form(0.5, "function", "match ($int, $bool) { (0, _) => $int, (_, true) => $int, _ => $int }"),
    form(1, "record", "«weigh|peek»($point)"),
    form(0.5, "record", "(Interval { «|low: $int, »high: $int }).«bits|low»"),
    form(1.5, "variant", "($shape).extent()"),
    form(0.7, "vector", "PRIMES[$index]"),
    form(0.5, "vector", "match ($ints) { [only] => only, [head, .., tail] => head ^ tail, _ => $int }"),
    form(2, "float", "«$float|$float|$single» as integer"),
    form(3, "text", "«len|len|size»($text)"),
    form(1, "text", "($text).«find|rfind»($text)"),
    form(2, "text", "«$char|$char|$text» as integer"),
    form(0.5, "variant", "$colour as integer"),
    form(3, "vector", "len($vector)"),
    form(0.7, "vector", "«min_of|max_of|sum_of»($ints)"),
    form(0.5, "vector", "count_if($ints, $predicate)"),
    form(0.5, "vector", "reduce($ints, $int, $reducer)"),
    form(5, "function", "$function($int)"),
    form(4, "generator", "next($iterator)"),
  ],
  float: [...realRules("$float"), form(1, "text", "$text as float")],
  single: [...realRules("$single"), form(1, "core", "$int ** $small")],
  boolean: [
    form(14, "core", `$int «${COMPARISONS}» «$int|$int|$literal|$edge»`),
    form(3, "core", "$int % 2 == 0"),
    form(2, "core", "$bool && $bool"),
    [2, "core", (scope) => `(${HOLES.bool(scope)} || ${HOLES.bool(scope)})`],
    form(1, "core", "!$bool"),
    form(2, "null", "!«$int|$int|$text|$float»"),
    form(3, "float", `$float «${COMPARISONS}» $float`),
    form(2, "text", `$text «${COMPARISONS}» $text`),
    form(2, "text", `$char «${COMPARISONS}» $char`),
    form(1, "text", "($text).«starts_with|ends_with|contains»($text)"),
    form(1, "text", "(«$text|$char»).is_«lowercase|numeric|alphabetic|whitespace»()"),
    form(1, "record", "($point) «==|!=» ($point)"),
    form(1, "variant", `$colour «${COMPARISONS}» $colour`),
    form(1, "variant", "($shape) is «Dot|Line|Label»"),
    form(0.5, "vector", "«any|all»($ints, $predicate)"),
    form(1, "generator", "exhausted($iterator)"),
  ],
  text: [
    form(8, "core", "$text + «$text|$char»"),
    [8, "core", interpolation],
    form(5, "core", "($text)[«$index..$index|$index..|0..$index»]"),
    form(2, "core", "($text).«trim|to_uppercase|to_lowercase»()"),
    form(1, "core", '($text).replace("«a|,|é»", "«|b|€»")'),
    form(0.5, "function", "larger($text, $text)"),
    form(0.5, "core", 'match $text { "a" => $text, "" => $text, _ => $text }'),
    form(1, "vector", 'join($texts, "«|,»")'),
  ],
  character: [
    form(12, "core", "($text)[$index]"),
    form(3, "core", "«$int|(97 + $counter)|(120 * $counter)» as character"),
  ],
  Colour: [form(3, "core", "($int % 4) as Colour")],
};
