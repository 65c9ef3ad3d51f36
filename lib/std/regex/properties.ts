/// <reference path="./aliases.d.ts" />
/** `\p{...}`. Rust takes a property's name in any spelling (UAX 44, rule LM3), and JavaScript only in the exact one. */
import PROPERTY_NAMES from "unicode-property-aliases-ecmascript";
import VALUE_NAMES from "unicode-property-value-aliases-ecmascript";
import { Failure } from "../../runtime/failure.js";
import { classOf } from "./sets.js";
import { type CharacterSet, PatternError } from "./tree.js";

const CATEGORY = "General_Category";
const PSEUDO_CATEGORIES = ["Any", "ASCII", "Assigned"];

/** Properties that Rust has tables for and JavaScript has not. Calling these invalid would answer "no match" wrongly. */
const WITHOUT_TABLES = new RegExp(
  `^(${[
    "age|gcb|graphemeclusterbreak|wb|wordbreak|sb|sentencebreak|hyphen|grlink|graphemelink",
    "pcm|prependedconcatenationmark|idsu|idsunaryoperator|idcompatmath(start|continue)|mcm|modifiercombiningmark",
    "incb|indicconjunctbreak|o(alpha|di|grext|idc|ids|lower|math|upper)",
    "other(alphabetic|defaultignorablecodepoint|graphemeextend|idcontinue|idstart|lowercase|math|uppercase)",
  ].join("|")})$`,
);

function loose(name: string): string {
  return name.toLowerCase().replace(/^is(?!c$)|[ _-]/g, "");
}

function fullName(names: ReadonlyMap<string, string> | undefined, written: string): string | undefined {
  const wanted = loose(written);
  return [...(names ?? [])].find((pair) => pair.some((name) => loose(name) === wanted))?.[1];
}

function withValue(property: string | undefined, written: string): string | undefined {
  const pseudo = property === CATEGORY && PSEUDO_CATEGORIES.find((name) => loose(name) === loose(written));
  const value = fullName(VALUE_NAMES.get(property ?? ""), written);
  return pseudo || (value && `${property}=${value}`);
}

function exactName(name: string, value: string | undefined): string | undefined {
  const property = fullName(PROPERTY_NAMES, name);
  if (value !== undefined) return withValue(property, value);
  return (
    withValue(CATEGORY, name) ?? (VALUE_NAMES.has(property ?? "") ? undefined : property) ?? withValue("Script", name)
  );
}

/** For `\p{name}` and `\p{name=value}`. */
export function propertySet(name: string, value: string | undefined, ignoresCase: boolean): CharacterSet {
  const exact = exactName(name, value);
  if (exact === undefined && !WITHOUT_TABLES.test(loose(name)))
    throw new PatternError(`unknown Unicode property '${value ?? name}'`);
  try {
    // A script may also be newer than this Node's tables.
    if (exact !== undefined) return classOf(`\\p{${exact}}`, ignoresCase);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  throw new Failure(
    `regex: the Unicode property '${exact ?? name}' is not supported`,
    "General categories, scripts and the binary properties of JavaScript's \\p{...} are.",
  );
}
