/** `T.parse(...)`, and the errors that it leaves. */
import { Decoder, type DecoderOptions, PARSED, type Parsed } from "../../runtime/decode.js";
import { JsonError, readJson } from "../../runtime/json.js";
import type { Layout } from "../../runtime/layout.js";
import { quickDecoder } from "../../runtime/quick-decode.js";
import type { Field, LoftRecord } from "../../runtime/shape.js";
import { encodeText } from "../../runtime/text.js";
import type { CallSite, Native, Natives } from "../common/native.js";
import { vectorFrom } from "../common/vectors.js";
import { describeError, newErrors, orError } from "./json.js";
import { holdsJson, replayer, valueBuilder } from "./json-value.js";

/** The `data` of a parse whose result keeps its own errors: see lib/check/expressions/parse-call.ts. */
type DeclaredDefaults = readonly (readonly [route: readonly (readonly [string, string])[], written: string])[];

const MAX_JSON_ERRORS = 100;

/** Few values have errors, so they stand beside the values. A copy is given them by `parse.handOn`. */
function newErrorLists(): WeakMap<object, readonly string[]> {
  return new WeakMap();
}

function fieldAt(root: Layout, route: DeclaredDefaults[number][0]): Field {
  let [layout, field]: [Layout, Field | undefined] = [root, undefined];
  for (const [variantName, fieldName] of route) {
    while (layout.element) layout = layout.element;
    const variant = layout.shape.variants.find(({ name }) => name === variantName);
    field = variant?.fields.find(({ name }) => name === fieldName) as Field;
    layout = layout.slots[field.slot.index];
  }
  return field as Field;
}

function optionsAt({ result, data }: CallSite, isText: boolean): DecoderOptions {
  const declared = data as DeclaredDefaults | undefined;
  const verbatim: DecoderOptions["verbatim"] = (layout) =>
    holdsJson(layout) ? valueBuilder(layout, declared !== undefined) : undefined;
  if (!declared) return { verbatim, stopsEarly: isText };
  const entries = declared.map(([route, written]): [Field, Parsed] => [
    fieldAt(result, route),
    readJson(encodeText(written), PARSED, false),
  ]);
  return { verbatim, defaults: new Map(entries) };
}

const parseText: Native = (site) => {
  const { runtime, result } = site;
  const [errors, lists] = [runtime.state(newErrors), runtime.state(newErrorLists)];
  const options = optionsAt(site, true);
  const filler = new Decoder(options);
  const decodeQuickly = quickDecoder(result, (layout, field) => filler.absent(layout, field));
  return (source: string) => {
    errors[options.defaults ? "json" : "text"] = "";
    const plain = decodeQuickly(source);
    if (plain !== undefined) return plain;
    const parsed = orError(() => readJson(source, PARSED, true));
    const decoder = new Decoder(options);
    const isBroken = parsed instanceof JsonError;
    const value = isBroken ? decoder.absent(result) : decoder.decode(parsed, result);
    const problems = isBroken ? [{ offset: parsed.offset, path: parsed.path.join(".") }] : decoder.mismatches;
    const placeOf = placeFinder(source);
    const messages = problems.map(({ offset, path }) => `line ${placeOf(offset)} path:${path}`);
    if (!options.defaults) errors.text = messages[0] ?? "";
    else if (messages.length > 0) {
      lists.set(value as object, messages);
      errors.json = isBroken ? describeError(source, parsed) : latest(descriptionsOf(decoder));
    }
    return value;
  };
};

/** Gives `line:column`. It reads on from the last offset, since every member of a long text may be wrong. */
function placeFinder(source: string): (offset: number) => string {
  let [at, line, lineStart] = [0, 1, 0];
  return (offset) => {
    if (offset < at) [at, line, lineStart] = [0, 1, 0];
    for (; at < offset; at++) if (source[at] === "\n") [line, lineStart] = [line + 1, at + 1];
    return `${line}:${offset - lineStart + 1}`;
  };
}

function descriptionsOf({ mismatches }: Decoder): string[] {
  return mismatches.map(({ description }) => description);
}

function latest(messages: readonly string[]): string {
  return messages.filter(Boolean).slice(-MAX_JSON_ERRORS).join("\n");
}

const parseJson: Native = (site) => {
  const { runtime, parameters, result } = site;
  const [errors, lists] = [runtime.state(newErrors), runtime.state(newErrorLists)];
  const options = optionsAt(site, false);
  const replay: (value: LoftRecord) => Parsed = replayer(parameters[0], PARSED);
  return (json: LoftRecord) => {
    const decoder = new Decoder(options);
    const value = decoder.decode(replay(json), result);
    const messages = descriptionsOf(decoder);
    errors.json = latest([errors.json, ...messages]);
    if (options.defaults && messages.length > 0) lists.set(value as object, messages);
    return value;
  };
};

export const NATIVES: Natives = {
  "parse.text": parseText,
  "parse.json": parseJson,
  "parse.errors":
    ({ runtime }) =>
    () =>
      runtime.state(newErrors).text,
  "parse.errorList":
    ({ runtime, result }) =>
    (value: object) =>
      vectorFrom(result, runtime.state(newErrorLists).get(value) ?? []),
  "parse.handOn": ({ runtime, parameters }) => {
    const lists = runtime.state(newErrorLists);
    return (to: object, from: object) => {
      const messages = lists.get(from);
      if (messages && to !== parameters[0].missing) lists.set(to, messages);
      else lists.delete(to);
    };
  },
};
