/** What `"{value}"` gives, as a string with one byte in each unit. */
import { isCode } from "../tree/types.js";
import { elementsOf } from "./collections.js";
import type { Memory } from "./memory.js";
import { Closure, Collection, isNullValue, isTuple, LoftIterator, LoftRecord, Open, type Value } from "./values.js";

const bytesOf = (text: Uint8Array): string => String.fromCharCode(...text);

function showFloat(memory: Memory, value: number): string {
  if (Number.isNaN(value)) return memory.is2026 ? "null" : "NaN";
  const digits = Object.is(value, -0) ? "-0" : `${value}`;
  if (!/^[-\d.]+$/.test(digits) || digits.length > 15) throw new Open("a float of many digits");
  return digits;
}

export function isNullCollection(memory: Memory, { contents }: Collection): boolean {
  memory.use(contents);
  if (contents.isNull === undefined) memory.uncertain("a null collection that was stored");
  return contents.isNull === true;
}

function isLeftOutIn084(value: Value): boolean {
  if (value instanceof Collection) return value.type.kind === "vector" && value.contents.items.length === 0;
  return isNullValue(value) || (value instanceof Uint8Array && value.length === 0);
}

function showRecord(memory: Memory, record: LoftRecord): string {
  memory.use(record);
  const shown = [...record.fields].filter(([{ type, leader }, value]) => {
    if (leader || isCode(type)) return false;
    return memory.is2026 || !isLeftOutIn084(value);
  });
  const fields = shown.map(([{ name }, value]) => `${name}:${showPart(memory, value)}`).join();
  return record.type.kind === "union" ? `${record.variant.name} {${fields}}` : `{${fields}}`;
}

function showPart(memory: Memory, value: Value): string {
  memory.spend();
  const showAll = (parts: readonly Value[]): string => parts.map((part) => showPart(memory, part)).join();
  if (typeof value === "number") return showFloat(memory, value);
  if (isNullValue(value)) return "null";
  if (value instanceof Uint8Array) return `"${bytesOf(value)}"`;
  if (value instanceof LoftRecord) return showRecord(memory, value);
  if (isTuple(value)) return `(${showAll(value)})`;
  if (value instanceof Closure || value instanceof LoftIterator) throw new Open("printing a function");
  if (!(value instanceof Collection)) return `${value}`;
  return memory.is2026 && isNullCollection(memory, value) ? "null" : `[${showAll(elementsOf(memory, value))}]`;
}

export function show(memory: Memory, value: Value): string {
  const isBareText = value instanceof Uint8Array && !(memory.is2026 && isNullValue(value));
  return isBareText ? bytesOf(value) : showPart(memory, value);
}
