/** What stands above a file's declarations: `use` lines, and directives such as `#cwd`. */
import type { Name } from "./ast.js";
import type { Cursor } from "./cursor.js";

export interface Use {
  readonly module: Name;
  /** Absent when every public name is imported. */
  readonly names?: readonly Name[];
}

export interface Header {
  readonly uses: Use[];
  /** By name, without the `#`. */
  readonly directives: Map<string, Name>;
}

/** False when no line of a header starts here. `isLate`: a declaration has already been passed. */
export function parseHeaderLine(cursor: Cursor, header: Header, isLate: boolean): boolean {
  if (cursor.at("use")) header.uses.push(parseUse(cursor, isLate));
  else if (cursor.at("#") && cursor.at("cwd", 1) && cursor.allows("hasImportLists", "`#cwd`")) {
    cursor.next();
    header.directives.set("cwd", cursor.name("a directive"));
  } else return false;
  return true;
}

function parseUse(cursor: Cursor, isLate: boolean): Use {
  const keyword = cursor.next();
  if (isLate) cursor.report("use statements must appear before all definitions", keyword);
  const module = cursor.name("a library name");
  let names: Name[] | undefined;
  if (cursor.take("::") && !cursor.take("*")) {
    names = [];
    do names.push(cursor.name("name or '*' after '::'"));
    while (cursor.take(","));
  }
  if (!cursor.take(";")) cursor.report(`Missing ';' after 'use ${module.text}'`, cursor.since(keyword));
  return { module, names };
}
