/** Compares the diagnostics of a file with what it expects. */
import { type Diagnostic, lineOf, type SourceFile } from "../../lib/engine/entries/tools.js";
import type { Expectation } from "./annotations.js";

function meets({ severity, message }: Diagnostic, { kind, text }: Expectation): boolean {
  return severity === kind && message.includes(text);
}

export function unexpected(diagnostics: readonly Diagnostic[], expectations: readonly Expectation[]): Diagnostic[] {
  return diagnostics.filter((diagnostic) => !expectations.some((expectation) => meets(diagnostic, expectation)));
}

/** The expectations of an error or a warning that no diagnostic meets, in source order. */
export function unmet(
  file: SourceFile,
  diagnostics: readonly Diagnostic[],
  expectations: readonly Expectation[],
): Expectation[] {
  const wanted = expectations.filter(({ kind }) => kind !== "failure");
  if (file.rules.expectationsPairUp) return unpaired(file, diagnostics, wanted);
  return wanted.filter((expectation) => !diagnostics.some((diagnostic) => meets(diagnostic, expectation)));
}

/** Gives as many expectations as possible a diagnostic of their own (Kuhn's matching), and returns the rest. */
function unpaired(file: SourceFile, diagnostics: readonly Diagnostic[], wanted: readonly Expectation[]): Expectation[] {
  const partners = new Map<Diagnostic, Expectation>();
  const pair = (expectation: Expectation, tried: Set<Diagnostic>): boolean =>
    diagnostics.some((diagnostic) => {
      if (tried.has(diagnostic) || !meets(diagnostic, expectation)) return false;
      tried.add(diagnostic);
      const rival = partners.get(diagnostic);
      if (rival && !pair(rival, tried)) return false;
      partners.set(diagnostic, expectation);
      return true;
    });
  const distanceOf = (expectation: Expectation): number =>
    diagnostics
      .filter((diagnostic) => diagnostic.span.file === file && meets(diagnostic, expectation))
      .map(({ span }) => lineOf(span) - expectation.line)
      .reduce((least, distance) => (distance >= 0 ? Math.min(least, distance) : least), Number.MAX_SAFE_INTEGER);
  // Whoever is paired stays so. Those just above their diagnostic go first, so that the blame falls on the right one.
  const distances = new Map(wanted.map((expectation) => [expectation, distanceOf(expectation)]));
  const inTurn = wanted.toSorted((a, b) => (distances.get(a) as number) - (distances.get(b) as number));
  return inTurn.filter((expectation) => !pair(expectation, new Set())).sort((a, b) => a.line - b.line);
}
