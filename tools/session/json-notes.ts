/** Reads back what `Reporter` writes under `--diagnostic-format=json`, for a tool that runs the command line. */

const isNote = (line: string): boolean => line.startsWith('{"version":');

/** The last note in `stderr` whose `field` has that value, without the fields that every note has. */
export function noteIn<T>(stderr: string, field: "code" | "severity", value: string): T | undefined {
  const line = stderr.split("\n").findLast((each) => isNote(each) && each.includes(`"${field}":"${value}"`));
  if (line === undefined) return undefined;
  const { version: _, severity: __, code: ___, ...note } = JSON.parse(line) as Record<string, unknown>;
  return note as T;
}

/** `stderr` with each message as a person would have seen it. Notes that hold only figures are left out. */
export function renderedNotes(stderr: string): string {
  return stderr
    .split(/(?<=\n)/)
    .map((line) => (isNote(line) ? ((JSON.parse(line) as { rendered?: string }).rendered ?? "") : line))
    .join("");
}
