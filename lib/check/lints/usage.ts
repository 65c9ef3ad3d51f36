import type * as ast from "../../syntax/ast.js";
import { knowsVariant } from "../modules/edition-names.js";
import type { World } from "../modules/world.js";
import type { Context } from "../scope/context.js";
import type { Module, Variable } from "../types/definitions.js";
import { isShared, isSilent } from "../types/types.js";

const PLAIN_KINDS: ReadonlySet<string> = new Set(["integer", "float", "single", "boolean", "character"]);

/** What a finished body shows about its variables: never read, written in vain, or `&` for nothing. */
export function reportUsage(context: Context, body: ast.Block): void {
  if (context.module.isBuiltIn) return;
  for (const variable of context.variables) {
    const { name, role, span } = variable;
    if (role === "parameter" && variable.byReference && !variable.isModified)
      reportNeedlessReference(context, variable);
    if (role === "parameter" && variable.isConst && PLAIN_KINDS.has(variable.type.kind)) {
      context.warn("needless", span, `Parameter '${name}' is const but is never modified`, {
        hint: "The function gets its own copy of such a value, so `const` protects nobody.",
      });
    }
    const isWritten = (role === "parameter" && variable.byReference) || variable.link !== undefined;
    if (variable.isRead || isWritten || role === "hidden" || role === "binding" || role === "captured") continue;
    if (name.startsWith("_") || name === "self" || isSilent(variable.type)) continue;
    context.warn("unused", span, `${role === "parameter" ? "Parameter" : "Variable"} ${name} is never read`, {
      hint: `If that is intended, call it \`_${name}\`.`,
    });
  }
  for (const [variable, { span, block }] of context.unreadWrites) {
    if (
      block !== body ||
      variable.role !== "local" ||
      !variable.isRead ||
      variable.isAliased ||
      variable.name.startsWith("_") ||
      isShared(variable.type)
    )
      continue;
    context.warn("dead-assignment", span, `Dead assignment — '${variable.name}' is not read after this`);
  }
}

function reportNeedlessReference(context: Context, { name, span, type, isConst, isReadOnly }: Variable): void {
  if (isSilent(type) || isConst || isReadOnly) return;
  if (type.kind === "tuple" || context.rules.bindingCopies)
    context.warn("needless", span, `Parameter '${name}' does not need to be a reference`);
  else
    context.error("mutability", span, `Parameter '${name}' has & but is never modified`, { hint: "Remove the `&`." });
}

/** Warns of a variant that lacks a method which its siblings have. */
export function reportMissingMethods(world: World, module: Module): void {
  for (const method of module.ownFunctions) {
    const receiver = method.parameters[0];
    const owner = receiver?.name === "self" && receiver.type.kind === "struct" ? receiver.type.def.owner : undefined;
    for (const variant of owner?.variants ?? []) {
      if (world.findMethod(module, method.name, variant.type) || !knowsVariant(module, variant)) continue;
      world.diagnostics.warn(
        "missing-method",
        variant.span,
        `no implementation of '${method.name}' for variant '${variant.name}'`,
        {
          hint: `A call gives null. To say that this is intended, declare it with an empty body.`,
        },
      );
    }
  }
}
