/** Between the prelude's `JsonValue` and the builders of the JSON reader. */

import { floatToText } from "../../runtime/float.js";
import { type Integer, intToText, NULL, textToInt } from "../../runtime/integer.js";
import type { JsonBuilder } from "../../runtime/json.js";
import type { Layout } from "../../runtime/layout.js";
import type { LoftRecord } from "../../runtime/shape.js";
import type { Vector } from "../../runtime/vector.js";
import { vectorFrom } from "../common/vectors.js";

/** The tags of the prelude's `JsonValue`. */
const [J_NULL, J_BOOL, J_NUMBER, J_STRING, J_ARRAY, J_OBJECT, J_INTEGER] = [1, 2, 3, 4, 5, 6, 7];

/**
 * A JsonValue has the slots tag, boolean, number, text, items and fields, and an integer if the program knows
 * `JInteger`; a JsonField has name and value.
 */
export function valueBuilder({ Record, slots }: Layout, keepsIntegers: boolean): JsonBuilder<LoftRecord> {
  const [, , , , items, fields] = slots;
  return {
    null: () => new Record(J_NULL, false, 0, "", null, null, 0),
    boolean: (value) => new Record(J_BOOL, value, 0, "", null, null, 0),
    number(digits) {
      const whole = keepsIntegers && !/[.eE]/.test(digits) ? textToInt(digits) : NULL;
      return whole === NULL
        ? new Record(J_NUMBER, false, Number(digits), "", null, null, 0)
        : new Record(J_INTEGER, false, 0, "", null, null, whole);
    },
    text: (value) => new Record(J_STRING, false, 0, value, null, null, 0),
    list: (values) => new Record(J_ARRAY, false, 0, "", vectorFrom(items, values), null, 0),
    object(names, values) {
      const vector = fields.create(names.length) as Vector;
      for (let index = 0; index < names.length; index++)
        vector.push(new fields.element.Record(names[index], values[index]));
      return new Record(J_OBJECT, false, 0, "", null, vector, 0);
    },
  };
}

export function holdsJson({ shape }: Layout): boolean {
  return shape.name === "JsonValue" && shape.variants[J_OBJECT - 1]?.name === "JObject";
}

/** Feeds a JsonValue to a builder, as if it were being read. */
export function replayer<T>(layout: Layout, builder: JsonBuilder<T>): (value: LoftRecord) => T {
  const { valuesOf: partsOfField } = layout.slots[5].element;
  const replay = (value: unknown): T => {
    const parts = layout.valuesOf(value as LoftRecord) as [
      tag: number,
      boolean,
      number,
      string,
      items: Vector,
      fields: Vector,
      Integer,
    ];
    switch (parts[0]) {
      case J_BOOL:
        return builder.boolean(parts[1]);
      case J_NUMBER:
        return Number.isFinite(parts[2]) ? builder.number(floatToText(parts[2])) : builder.null();
      case J_INTEGER:
        return parts[6] === NULL ? builder.null() : builder.number(intToText(parts[6]));
      case J_STRING:
        return builder.text(parts[3]);
      case J_ARRAY:
        return builder.list(parts[4].values().map(replay));
      case J_OBJECT: {
        const members = parts[5].records().map(partsOfField);
        return builder.object(
          members.map((member) => member[0] as string),
          members.map((member) => replay(member[1])),
          [],
        );
      }
      default:
        return builder.null();
    }
  };
  return replay;
}
