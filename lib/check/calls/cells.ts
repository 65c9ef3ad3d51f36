/**
 * Which `&` parameters get the cell of their caller's variable. A record or collection needs none to be changed
 * in place, but a new value must leave the old one to whoever else has it, and must be able to replace a null.
 */
import type * as ast from "../../syntax/ast.js";
import { expressionsIn, isName } from "../../syntax/walk.js";
import type { World } from "../modules/world.js";
import type { FunctionDef, ParameterDef } from "../types/definitions.js";
import { isRecord, isShared, typeKey, unionOf } from "../types/types.js";

const cellsByBody = new WeakMap<ast.Block, (boolean | undefined)[]>();

/** Whether the body may give the parameter a whole new value: itself, through a link, or in a function that it calls. */
function mayReplace(world: World, { syntax, module, parameters }: FunctionDef, position: number): boolean {
  if (!syntax?.body) return false;
  const known = cellsByBody.get(syntax.body) ?? [];
  cellsByBody.set(syntax.body, known);
  if (known[position] !== undefined) return known[position];
  // A recursion that comes back here has to assume that it does; a needless cell is only slower.
  known[position] = true;
  const isIt = (part: ast.Expr): boolean => isName(part, parameters[position].name);
  const handsOn = ({ callee, args }: ast.ExprOf<"call">): boolean => {
    const isMethod = callee.kind === "field";
    if (!isMethod && callee.kind !== "name") return false;
    const given = [...(isMethod ? [{ value: callee.target }] : []), ...args];
    const name = isMethod ? callee.name.text : callee.path.text;
    const free = isMethod ? undefined : world.findFunction(module, callee.path);
    const takes = (def: FunctionDef, { name: label, value }: ast.Argument, index: number): boolean => {
      const at = label ? def.parameters.findIndex((parameter) => parameter.name === label.text) : index;
      return (
        isIt(value) &&
        def.parameters[at] !== undefined &&
        !(def.syntax === syntax && at === position) &&
        isReplaceable(world, def, at)
      );
    };
    return [...(free ? [free] : []), ...(world.methods.get(name) ?? [])].some((def) =>
      given.some((argument, index) => takes(def, argument, index)),
    );
  };
  known[position] = [...expressionsIn(syntax.body)].some((part) => {
    if (part.kind === "assign")
      return part.target.kind === "tuple"
        ? part.target.items.some(isIt)
        : isIt(part.target) && (part.operator === "=" || isRecord(parameters[position].type));
    return part.kind === "link" ? isIt(part.place) : part.kind === "call" && handsOn(part);
  });
  return known[position];
}

/** Whether the function may give its caller's variable a new value through this parameter. */
export function isReplaceable(world: World, def: FunctionDef, position: number): boolean {
  const { byReference, type } = def.parameters[position];
  return byReference && (!isShared(type) || (!def.module.isBuiltIn && mayReplace(world, def, position)));
}

/** A parameter also needs the cell to see a new value that comes through another parameter, or from a closure. */
export function takesCell(world: World, def: FunctionDef, position: number): boolean {
  const { byReference, type } = def.parameters[position];
  if (!byReference || !isShared(type)) return byReference;
  if (def.module.isBuiltIn || !def.syntax?.body) return false;
  const mayReplaceIt = (other: ParameterDef, at: number): boolean =>
    other.type.kind === "function"
      ? def.module.tree.file.rules.closuresShareVariables
      : typeKey(unionOf(other.type)) === typeKey(unionOf(type)) && isReplaceable(world, def, at);
  return def.parameters.some(mayReplaceIt);
}

/** Whether every assignment goes through the cell. In 0.8.4 that serves only where a value cannot be changed in place. */
export function assignsToCell(world: World, def: FunctionDef, position: number): boolean {
  const changesInPlace = isShared(def.parameters[position].type) && !def.module.tree.file.rules.bindingCopies;
  return !changesInPlace && isReplaceable(world, def, position);
}
