import type { Variable } from "../check/types/definitions.js";
import type { Register } from "../ir/builder.js";
import { type Block, constant, Value } from "../ir/ir.js";
import type { Shape, Slot } from "../ir/shape.js";
import type { Emitter } from "./emitter.js";
import type { ProgramLowering } from "./program.js";

/** A variable that is read before any assignment ran is null. */
export function newRegister(type: Shape, name?: string): Register {
  const initial = (entry: Block): Value => {
    if (type.kind !== "vector" && type.kind !== "keyed") return constant(null, type);
    const empty = new Value("missing", type);
    empty.block = entry;
    entry.values.unshift(empty);
    return empty;
  };
  return { type, name, initial };
}

/** Where each variable of a function lives: in SSA form, or in a slot of a frame; perhaps behind a cell. */
export class VariableStore {
  readonly #program: ProgramLowering;
  readonly #code: Emitter;
  readonly #registers = new Map<Variable, Register>();
  readonly #slots = new Map<Variable, readonly [() => Value, Slot]>();

  constructor(program: ProgramLowering, code: Emitter) {
    this.#program = program;
    this.#code = code;
  }

  placeInFrame(variable: Variable, frame: () => Value, slot: Slot): void {
    this.#slots.set(variable, [frame, slot]);
  }

  read(variable: Variable): Value {
    const storage = this.storage(variable);
    return variable.inCell ? this.#code.get(storage, storage.type.slots[0]) : storage;
  }

  write(variable: Variable, value: Value): void {
    if (!variable.inCell) this.setStorage(variable, value);
    else this.#code.set(this.storage(variable), this.#program.storageOf(variable).slots[0], value);
  }

  /** `value` as the variable's storage holds it. */
  wrap(variable: Variable, value: Value): Value {
    return variable.inCell ? this.#code.emit("record.new", this.#program.storageOf(variable), [value]) : value;
  }

  storage(variable: Variable): Value {
    const place = this.#slots.get(variable);
    return place ? this.#code.get(place[0](), place[1]) : this.#code.read(this.#register(variable));
  }

  setStorage(variable: Variable, value: Value): void {
    const place = this.#slots.get(variable);
    if (place) this.#code.set(place[0](), place[1], value);
    else this.#code.write(this.#register(variable), value);
  }

  #register(variable: Variable): Register {
    let register = this.#registers.get(variable);
    if (!register) {
      register = newRegister(this.#program.storageOf(variable), variable.role === "hidden" ? undefined : variable.name);
      this.#registers.set(variable, register);
    }
    return register;
  }
}
