import type { Body, FunctionDef, Variable } from "../check/types/definitions.js";
import { constant, type Func, type Value } from "../ir/ir.js";
import { BOOLEAN, INTEGER, isReference, type Shape } from "../ir/shape.js";
import { BodyLowering } from "./body.js";
import { Emitter } from "./emitter.js";
import type { ProgramLowering } from "./program.js";
import { Resumption } from "./resumption.js";
import { VariableStore } from "./variable-store.js";

export function lowerFunction(program: ProgramLowering, def: FunctionDef, func: Func): void {
  const body = def.body as Body;
  const code = new Emitter(func);
  const variables = new VariableStore(program, code);
  const [entry] = func.blocks;
  const incoming = new Map<Variable, Value>();
  for (const variable of body.parameters) {
    incoming.set(
      variable,
      entry.addParam(
        variable.receivesCell ? program.storageOf(variable) : program.shapes.of(variable.type),
        variable.name,
      ),
    );
  }
  func.takesEnvironment = body.captures.length > 0;
  const environment = func.takesEnvironment ? entry.addParam(program.environmentOf(def), "environment") : undefined;
  const own = body.variables.filter(
    (variable) =>
      !body.captures.some(({ inner }) => inner === variable) &&
      variable.type.kind !== "void" &&
      variable.type.kind !== "never",
  );
  const initialStorage = (variable: Variable): Value => {
    const shape = program.shapes.of(variable.type);
    // A blank reference could not be read from, and the compiler may move a read ahead of its branch.
    const value =
      incoming.get(variable) ??
      (variable.role === "hidden" && !isReference(shape) ? code.blank(shape) : code.nullOf(shape));
    return variable.receivesCell ? value : variables.wrap(variable, value);
  };

  if (def.isGenerator) {
    const state = [constant(false, BOOLEAN), constant(0, INTEGER), ...(environment ? [environment] : [])];
    const slots = [
      ...state.map(({ type }, index) => [["done", "state", "environment"][index], type] as const),
      ...own.map((each) => [each.name, program.storageOf(each)] as const),
    ];
    const frame = program.shapes.frame(`${def.name} frame`, slots);
    const resume = lowerGenerator(program, def, frame, own);
    code.return(
      code.emit("closure.new", func.result, [code.emit("record.new", frame, [...state, ...own.map(initialStorage)])], {
        callee: resume,
      }),
    );
  } else {
    if (environment) placeCaptures(body, variables, environment.type, () => environment);
    for (const variable of own)
      if (incoming.has(variable) || variable.inCell) variables.setStorage(variable, initialStorage(variable));
    new BodyLowering(program, def, code, variables).lowerBody();
  }
  code.finish();
}

function placeCaptures({ captures }: Body, variables: VariableStore, shape: Shape, environment: () => Value): void {
  captures.forEach(({ inner }, index) => {
    variables.placeInFrame(inner, environment, shape.slots[index]);
  });
}

/** A generator is a closure over a frame of all its variables; each call runs on to the next `yield`. */
function lowerGenerator(program: ProgramLowering, def: FunctionDef, shape: Shape, own: readonly Variable[]): Func {
  const body = def.body as Body;
  const func = program.newFunc(def, program.shapes.of(def.result).element as Shape);
  func.takesEnvironment = true;
  const frame = func.blocks[0].addParam(shape, "frame");
  const code = new Emitter(func);
  const variables = new VariableStore(program, code);
  const first = shape.slots.length - own.length;
  own.forEach((variable, index) => {
    variables.placeInFrame(variable, () => frame, shape.slots[first + index]);
  });
  if (body.captures.length > 0)
    placeCaptures(body, variables, shape.slots[2].shape, () => code.get(frame, shape.slots[2]));
  const resumption = new Resumption(code, frame);
  new BodyLowering(program, def, code, variables, resumption).lowerBody();
  resumption.finish();
  code.finish();
  return func;
}
