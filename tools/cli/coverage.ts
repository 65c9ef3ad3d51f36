import { isAbsolute, relative } from "node:path";
import type { Coverage } from "../../lib/engine/entries/tools.js";
import type { Command } from "../options/command.js";
import type { Session } from "../session/session.js";

type Lines = readonly (readonly [line: number, count: number])[];

function countCovered(lines: Lines): number {
  return lines.filter(([, count]) => count > 0).length;
}

/** As in `3, 7-9`. A range may span lines that have no statement. */
function describeMissed(lines: Lines): string {
  const ranges: [number, number][] = [];
  lines.forEach(([line, count], index) => {
    if (count > 0) return;
    if (lines[index - 1]?.[1] === 0) ranges[ranges.length - 1][1] = line;
    else ranges.push([line, line]);
  });
  return ranges.map(([from, to]) => (from === to ? from : `${from}-${to}`)).join(", ");
}

function summarise(files: readonly (readonly [string, Lines])[]): string {
  const rows = [...files, ["total", files.flatMap(([, lines]) => lines)] as const];
  const width = Math.max(...rows.map(([name]) => name.length));
  const printed = rows.map(([name, lines], index) => {
    const covered = countCovered(lines);
    // Rounded down, so that 100% means every line.
    const percent = lines.length > 0 ? (Math.floor((covered / lines.length) * 1000) / 10).toFixed(1) : "-";
    const missed = index < files.length && covered < lines.length ? `  missed: ${describeMissed(lines)}` : "";
    return `  ${name.padEnd(width)}  ${`${covered}/${lines.length}`.padStart(9)}  ${percent.padStart(5)}%${missed}\n`;
  });
  return `\nline coverage:\n${printed.join("")}`;
}

function lcovRecord([path, lines]: readonly [string, Lines]): string {
  const counts = lines.map(([line, count]) => `DA:${line},${count}\n`).join("");
  return `TN:\nSF:${path}\n${counts}LF:${lines.length}\nLH:${countCovered(lines)}\nend_of_record\n`;
}

/** Prints the summary, and gives the text of the lcov file. */
export function reportCoverage(coverage: Coverage, command: Command, session: Session): string {
  const { covered = [], uncovered = [] } = command;
  for (const path of covered) session.compile(path);
  const here = session.host.files.canonical(".");
  const isWithin = (directory: string, path: string): boolean => {
    const route = relative(directory, path);
    return !route.startsWith("..") && !isAbsolute(route);
  };
  const files = [...coverage.lines()]
    .filter(([path]) => !uncovered.some((directory) => isWithin(directory, path)))
    .map(([path, lines]) => [isWithin(here, path) ? relative(here, path) : path, lines] as const);
  session.print(summarise(files));
  return files.map(lcovRecord).join("");
}
