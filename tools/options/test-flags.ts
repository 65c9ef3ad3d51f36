import { type Flag, oneOf } from "./flag.js";

export interface TestOptions {
  /** Whose tests also run. */
  dependencies?: "direct" | "transitive";
  skippedDependencies?: readonly string[];
  /** Warnings that are denied are denied to dependencies too. */
  isStrictWithDependencies?: boolean;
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
  "--strict-deps": { apply: (command) => (command.isStrictWithDependencies = true) },
};
