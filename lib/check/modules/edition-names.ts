/** How one default library and one set of built-in libraries serve programs of every edition. */
import type { Declaration, SyntaxTree } from "../../syntax/ast.js";
import type { RuleName, Rules } from "../../syntax/editions.js";
import type { Module, StructDef } from "../types/definitions.js";
import type { World } from "./world.js";

/** Values of these enums pass between packages, so a program has one of each, and one reading of their variants. */
const SHARED_NAMES: ReadonlySet<string> = new Set(["JsonValue", "as_number", "as_long", "kind", "FileResult"]);

/** The variants that only the editions with a rule know, or only those without it. */
const PARTLY_KNOWN: ReadonlyMap<string, readonly [RuleName, boolean]> = new Map([
  ["JInteger", ["jsonKeepsIntegers", true]],
  ["NotEmpty", ["pathsStartAtTheProgram", true]],
  ["NotDirectory", ["pathsStartAtTheProgram", false]],
]);

/**
 * Puts the later prelude's shared declarations in the place of the prelude's. A program without a file of that
 * edition keeps the prelude as it is, and so the very code that its saved profiles describe.
 */
export function shareLaterDeclarations({ prelude, editionPreludes }: World): void {
  for (const later of editionPreludes.values()) moveSharedDeclarations(prelude.tree, later.tree);
}

export function moveSharedDeclarations(prelude: SyntaxTree, later: SyntaxTree): void {
  const isShared = ({ name }: Declaration): boolean => SHARED_NAMES.has(name.text);
  const [own, offered] = [prelude, later].map(({ declarations }) => declarations as Declaration[]);
  const moved = offered.filter(isShared);
  const replaced = new Set(moved.map(({ name }) => name.text));
  own.splice(0, own.length, ...own.filter(({ name }) => !replaced.has(name.text)), ...moved);
  offered.splice(0, offered.length, ...offered.filter((each) => !isShared(each)));
}

/** Whether code in `from` can name the variant, and has to cover it in a `match`. */
export function knowsVariant(from: Module, variant: StructDef): boolean {
  const condition = variant.module.isBuiltIn ? PARTLY_KNOWN.get(variant.name) : undefined;
  return !condition || from.isBuiltIn || from.tree.file.rules[condition[0]] === condition[1];
}

/** What a caller means by comparing, storing or printing its own values. */
const RULES_OF_VALUES: readonly RuleName[] = [
  "equalityComparesContent",
  "floatsCompareExactly",
  "functionsDriveOperators",
  "nullRecordsAreNotStored",
  "nullTextSpreads",
  "recordsPrintEveryField",
  "shortestTiesGoToEven",
  "toTextDrivesFormats",
];

/** The rules inside an instance of a built-in library's generic function: its own, but the caller's for values. */
export function rulesForCaller(own: Rules, caller: Rules): Rules {
  const differing = RULES_OF_VALUES.filter((name) => own[name] !== caller[name]);
  return differing.length === 0
    ? own
    : { ...own, ...Object.fromEntries(differing.map((name) => [name, caller[name]])) };
}
