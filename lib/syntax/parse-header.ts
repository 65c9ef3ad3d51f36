/** What stands above a file's declarations: `use` lines, and directives such as `#cwd`. */
import type { Name } from "./ast.js";
import type { Cursor } from "./cursor.js";

export interface ListedName {
  readonly name: Name;
  /** What the using file calls it. */
  readonly local: Name;
}

export interface Use {
  readonly module: Name;
  /** `use m;`, `use m::*;`, `use m::(a, b);` or `use m as n;`. */
  readonly form: "plain" | "wildcard" | "list" | "alias";
  readonly names: readonly ListedName[];
  readonly alias?: Name;
  readonly isPublic: boolean;
  /** It starts with `self::`. */
  readonly isOwn: boolean;
}

export interface Header {
  readonly uses: Use[];
  /** By name, without the `#`. */
  readonly directives: Map<string, Name>;
}

export const DIRECTIVES: ReadonlySet<string> = new Set(["cwd", "link", "package", "width"]);

export function misplacedDirective(name: string): string {
  return `#${name} must stand at the top of the file, before all definitions`;
}

/** False when no line of a header starts here. `isLate`: a declaration has already been passed. */
export function parseHeaderLine(cursor: Cursor, header: Header, isLate: boolean): boolean {
  const second = cursor.peek(1).spelling;
  if (cursor.at("use") || (cursor.at("pub") && second === "use" && cursor.allows("hasImportLists", "`pub use`")))
    header.uses.push(parseUse(cursor, isLate));
  else if (cursor.at("#") && DIRECTIVES.has(second) && cursor.allows("hasImportLists", `\`#${second}\``))
    header.directives.set(second, parseDirective(cursor, isLate));
  else return false;
  return true;
}

function parseDirective(cursor: Cursor, isLate: boolean): Name {
  const start = cursor.next();
  const name = cursor.name("a directive");
  if (isLate) cursor.report(misplacedDirective(name.text), cursor.since(start));
  if (name.text === "link" && !cursor.take("static") && !cursor.take("dynamic"))
    cursor.fail("Expect `static` or `dynamic` after #link", cursor.since(start));
  if (name.text === "width") {
    const bits = cursor.peek();
    if (bits.kind !== "integer" || (bits.value !== 32n && bits.value !== 64n))
      cursor.fail("Expect 32 or 64 after #width", cursor.since(start));
    cursor.next();
    if (bits.value === 32n) cursor.diagnostics.unsupported(cursor.since(start), "`#width 32`");
  }
  return name;
}

function parseUse(cursor: Cursor, isLate: boolean): Use {
  const start = cursor.peek();
  const isPublic = cursor.take("pub");
  const keyword = cursor.next();
  if (isLate) cursor.report("use statements must appear before all definitions", keyword);
  const isOwn = takeSelf(cursor);
  const module = cursor.name("a library name");
  const use: Use = { module, isPublic, isOwn, ...parseForm(cursor) };
  if (isPublic && (use.form === "plain" || use.form === "alias"))
    cursor.report("`pub use` needs names to pass on", cursor.since(start), {
      hint: `Write \`pub use ${module.text}::*;\`, or list them in parentheses.`,
    });
  if (!cursor.take(";")) cursor.report(`Missing ';' after 'use ${module.text}'`, cursor.since(keyword));
  return use;
}

function takeSelf(cursor: Cursor): boolean {
  if (!cursor.at("self") || !cursor.at("::", 1) || !cursor.allows("hasImportLists", "`use self::`")) return false;
  cursor.position += 2;
  return true;
}

function parseForm(cursor: Cursor): Pick<Use, "form" | "names" | "alias"> {
  const alias = takeAlias(cursor);
  if (alias) return { form: "alias", names: [], alias };
  if (!cursor.take("::")) return { form: "plain", names: [] };
  if (cursor.take("*")) return { form: "wildcard", names: [] };
  const start = cursor.peek();
  if (cursor.at("(") && cursor.allows("hasImportLists", "`use m::(..)`")) {
    cursor.next();
    return { form: "list", names: cursor.list(")", () => parseListedName(cursor)) };
  }
  const names: ListedName[] = [];
  do names.push(parseListedName(cursor));
  while (cursor.take(","));
  if (names.length > 1 && start.file.rules.hasImportLists)
    cursor.diagnostics.warn("old-spelling", cursor.since(start), "Several names of a `use` stand in parentheses");
  return { form: "list", names };
}

function parseListedName(cursor: Cursor): ListedName {
  const name = cursor.name("name or '*' after '::'");
  return { name, local: takeAlias(cursor) ?? name };
}

function takeAlias(cursor: Cursor): Name | undefined {
  if (!cursor.at("as") || !cursor.allows("hasImportLists", "`as` in a `use`")) return undefined;
  cursor.next();
  return cursor.name("a name after 'as'");
}
