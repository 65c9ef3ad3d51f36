/** Compiled code has a comment wherever its Loft location changes, which is how a line of it is traced back. */
import type { Site } from "../../lib/ir/ir.js";
import type { Statement } from "../../lib/runtime/estree.js";

/** The lines that `new Function` puts before the body. */
const PREAMBLE_LINES = 2;

function isSame(a: Site | undefined, b: Site | undefined): boolean {
  return (
    a === b ||
    (a?.span.start === b?.span.start && a?.span.end === b?.span.end && a?.caller === b?.caller && a?.func === b?.func)
  );
}

/** Adds the comments, and gives their sites in order. A statement mapped to undefined starts the code of a bailout. */
export function markSites(
  body: readonly Statement[],
  siteOf: ReadonlyMap<Statement, Site | undefined>,
): (Site | undefined)[] {
  const sites: (Site | undefined)[] = [];
  const pending = [...body].reverse();
  for (let statement = pending.pop(); statement; statement = pending.pop()) {
    const site = siteOf.get(statement);
    if (siteOf.has(statement) && !isSame(site, sites.at(-1))) {
      const value = site ? `line ${site.span.file.lineAt(site.span.start)}` : "back to the interpreter";
      Object.assign(statement, { comments: [{ type: "Line", value }] });
      sites.push(site);
    }
    if (statement.type === "BlockStatement")
      for (let index = statement.body.length - 1; index >= 0; index--) pending.push(statement.body[index]);
    else if (statement.type === "IfStatement")
      pending.push(...(statement.alternate ? [statement.alternate] : []), statement.consequent);
    else if (statement.type === "LabeledStatement" || statement.type === "ForStatement") pending.push(statement.body);
  }
  return sites;
}

export function siteAtLine(source: string, sites: readonly (Site | undefined)[], line: number): Site | undefined {
  return sites[
    source.split("\n", line - PREAMBLE_LINES).filter((text) => text.trimStart().startsWith("// ")).length - 1
  ];
}
