import { type Flag, oneOf, UsageError, wholeNumber } from "./flag.js";

export interface TestOptions {
  /** Whose tests also run. */
  dependencies?: "direct" | "transitive";
  skippedDependencies?: readonly string[];
  /** Warnings that are denied are denied to dependencies too. */
  isStrictWithDependencies?: boolean;
  /** How many threads run test files. */
  jobs?: number;
}

export const TEST_FLAGS: Readonly<Record<string, Flag>> = {
  "--deps": {
    value: "direct|transitive",
    optional: "attached",
    apply: (command, value) =>
      (command.dependencies = oneOf("--deps", ["direct", "transitive"], value || "transitive")),
  },
  "--skip": {
    value: "NAME,...",
    apply(command, value) {
      const names = value.split(",").map((name) => name.trim());
      command.skippedDependencies = [...(command.skippedDependencies ?? []), ...names.filter(Boolean)];
    },
  },
  "--jobs": {
    value: "N",
    apply(command, value) {
      command.jobs = wholeNumber("--jobs", value);
      if (command.jobs === 0) throw new UsageError("--jobs must be at least 1");
    },
  },
  "--strict-deps": { apply: (command) => (command.isStrictWithDependencies = true) },
};
