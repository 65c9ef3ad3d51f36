import { keyRulesFor } from "../check/declarations/linked-fields.js";
import { type EnumDef, type FieldDef, type StructDef, storedFields } from "../check/types/definitions.js";
import {
  INTEGER,
  isKeyed,
  type KeyedType,
  storageKey,
  type Type,
  typeKey,
  typeName,
  type VectorType,
} from "../check/types/types.js";
import * as shapes from "../ir/shape.js";
import { addSlot, isNumber, newShape, type Shape, type Slot } from "../ir/shape.js";

/** Only a field or an element stores an integer in fewer bytes. */
function inRegister(type: Type): Type {
  return type.kind === "integer" ? INTEGER : type;
}

/** Gives each Loft type its one shape, and each record its place in a vector's arrays. */
export class ShapeTable {
  /** In order of creation, which is the same wherever the program is compiled. */
  readonly all: Shape[] = [];
  readonly #byKey = new Map<string, Shape>();
  readonly #slots = new Map<FieldDef, Slot>();
  readonly #unfinished: (() => void)[] = [];
  readonly #measured = new Set<Shape>();
  #depth = 0;

  of(type: Type): Shape {
    switch (type.kind) {
      case "integer":
        if (!type.narrow) return shapes.INTEGER;
        break;
      case "float":
        return shapes.FLOAT;
      case "single":
        return shapes.SINGLE;
      case "boolean":
        return shapes.BOOLEAN;
      case "character":
        return shapes.CHARACTER;
      case "text":
        return shapes.TEXT;
      case "void":
      case "never":
        return shapes.VOID;
      // What never learned a type holds no value but null, and is stored as an integer.
      case "null":
      case "unknown":
        return shapes.INTEGER;
      case "struct":
        if (type.def.owner) return this.of(type.def.owner.type);
    }
    const key = this.#keyOf(type);
    return this.#byKey.get(key) ?? this.#create(key, type);
  }

  slotOf(field: FieldDef): Slot {
    this.of(field.owner.type);
    return this.#slots.get(field) as Slot;
  }

  frame(name: string, variables: readonly (readonly [string, Shape])[]): Shape {
    const shape = newShape("record", name, { role: "frame" });
    for (const [slotName, slotShape] of variables) addSlot(shape, slotName, slotShape);
    this.all.push(shape);
    return shape;
  }

  cell(value: Shape): Shape {
    const content = value.kind === "integer" ? shapes.INTEGER : value;
    const key = `cell${content.id}`;
    const shape = this.#byKey.get(key) ?? this.frame(`&${content.name}`, [["value", content]]);
    this.#byKey.set(key, shape);
    return shape;
  }

  /** Types that are stored alike get one key: a variant and its enum, or tuples and iterators of such. They share one null. */
  #keyOf(type: Type): string {
    if (type.kind === "vector")
      return `${type.borrows ? "&" : ""}[${this.#keyOf(type.element)}${type.holdsNull ? "?" : ""}]`;
    if (type.kind === "integer") return storageKey(type);
    if (type.kind === "tuple") return `(${type.items.map((item) => this.#keyOf(inRegister(item))).join()})`;
    if (type.kind === "iterator") return `*${this.#keyOf(inRegister(type.element))}`;
    if (type.kind === "struct" && type.def.owner) return typeKey(type.def.owner.type);
    if (type.kind === "function") return "function";
    return type.kind === "null" || type.kind === "unknown" ? "integer" : typeKey(type);
  }

  #create(key: string, type: Type): Shape {
    const add = (kind: Shape["kind"], extra?: Partial<Shape>): Shape => {
      const shape = newShape(kind, type.kind === "function" ? "function" : typeName(type), extra);
      this.#byKey.set(key, shape);
      this.all.push(shape);
      return shape;
    };
    this.#depth++;
    let shape: Shape;
    if (type.kind === "integer") shape = add("integer", { narrow: type.narrow });
    else if (type.kind === "optionalBoolean")
      shape = add("enum", { role: "boolean", variants: ["false", "true"].map((name) => ({ name, fields: [] })) });
    else if (type.kind === "enum")
      shape = add("enum", { variants: type.def.variants.map(({ name }) => ({ name, fields: [] })) });
    else if (type.kind === "struct")
      shape = this.#struct(add("record", { role: "struct", isLinked: type.def.isLinked }), type.def);
    else if (type.kind === "union") shape = this.#union(add("record", { role: "union" }), type.def);
    else if (type.kind === "tuple") shape = this.#tuple(add("record", { role: "tuple" }), type.items);
    else if (type.kind === "vector")
      shape = this.#vector(
        add("vector", { isBorrowed: type.borrows ?? false, holdsNull: type.holdsNull ?? false }),
        type,
      );
    else if (type.kind === "function") shape = add("function");
    else if (type.kind === "iterator") {
      shape = add("function", { role: "iterator" });
      shape.element = this.of(inRegister(type.element));
    } else if ("keys" in type)
      shape = this.#keyed(add("keyed", { role: type.kind, keyRules: keyRulesFor(type) }), type);
    else throw new Error(`a value of type ${typeName(type)} reached the IR`);
    // Types may refer to each other, so sizes wait until all of them have their slots.
    if (--this.#depth === 0) for (const finish of this.#unfinished.splice(0)) finish();
    return shape;
  }

  #struct(shape: Shape, def: StructDef): Shape {
    this.#addVariant(shape, def, (field) => addSlot(shape, field.name, this.of(field.type), field));
    this.#unfinished.push(() => this.#measure(shape));
    return shape;
  }

  /** Variants share slots of the same shape, so an enum is about as large as its largest variant. */
  #union(shape: Shape, def: EnumDef): Shape {
    addSlot(shape, "tag", shapes.CHARACTER);
    for (const variant of def.variants) {
      const used = new Set([shape.slots[0]]);
      const feeds = storedFields(variant).some(({ followers }) => followers.length > 0);
      this.#addVariant(shape, variant, (field) => {
        const wanted = this.of(field.type);
        const isAlike = (slot: Slot): boolean =>
          slot.shape === wanted && slot.isNullable === field.isNullable && slot.isPointer === field.isPointer;
        const free = feeds
          ? undefined
          : shape.slots.find((slot) => isAlike(slot) && slot.followers.length === 0 && !used.has(slot));
        const slot = free ?? addSlot(shape, field.name, wanted, field);
        used.add(slot);
        return slot;
      });
      shape.isLinked ||= variant.isLinked;
    }
    this.#unfinished.push(() => this.#measure(shape));
    return shape;
  }

  #addVariant(shape: Shape, def: StructDef, place: (field: FieldDef) => Slot): void {
    const fields = storedFields(def);
    for (const field of fields) this.#slots.set(field, place(field));
    const slot = (field: FieldDef): Slot => this.#slots.get(field) as Slot;
    for (const field of fields) slot(field).followers.push(...field.followers.map(slot));
    if (def.isReplaced)
      shape.keys.push(
        ...fields.filter(({ isKey }) => isKey).map((field) => ({ slot: slot(field), descending: false })),
      );
    shape.variants.push({ name: def.name, fields: fields.map((field) => ({ name: field.name, slot: slot(field) })) });
  }

  #tuple(shape: Shape, items: readonly Type[]): Shape {
    for (const item of items)
      addSlot(shape, "item", this.of(inRegister(item)), { isNullable: item.kind === "vector" || isKeyed(item) });
    return shape;
  }

  #vector(shape: Shape, type: VectorType): Shape {
    const element = this.of(type.element);
    shape.element = element;
    this.#unfinished.push(() => {
      const isRecord = (element.role === "struct" || element.role === "union") && !type.borrows;
      shape.isLinked = isRecord && element.isLinked;
      shape.isPacked = isRecord && !element.isLinked && !type.holdsNull;
      if (shape.isPacked) this.#measure(element);
      shape.numbers = shape.isPacked ? element.numbers : Number(isNumber(element));
      shape.refs = shape.isPacked ? element.refs : Number(!isNumber(element));
    });
    return shape;
  }

  #keyed(shape: Shape, type: KeyedType): Shape {
    shape.element = this.of(type.element);
    shape.element.isKeyed = true;
    this.#unfinished.push(() => {
      for (const { field, descending } of type.keys) shape.keys.push({ slot: this.slotOf(field), descending });
    });
    return shape;
  }

  #measure(shape: Shape): void {
    if (this.#measured.has(shape)) return;
    this.#measured.add(shape);
    for (const slot of shape.slots) {
      [slot.number, slot.ref] = [shape.numbers, shape.refs];
      if (slot.isInline) this.#measure(slot.shape);
      shape.numbers += slot.isInline ? slot.shape.numbers : Number(isNumber(slot.shape));
      shape.refs += slot.isInline ? slot.shape.refs : Number(!isNumber(slot.shape));
    }
    // Two records are the same when they lie at the same place, so even an empty one takes room.
    if (shape.numbers + shape.refs === 0) shape.numbers = 1;
  }
}
