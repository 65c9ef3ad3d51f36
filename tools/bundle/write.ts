/** `loft-jit build`: one file that holds a program's sources and the whole runtime. */
import { chmodSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import type { Compilation, Sources } from "../../lib/index.js";
import { packageRoot } from "../../lib/node.js";
import type { Command } from "../cli/command.js";
import { UsageError } from "../cli/flag.js";

export interface BundledProgram {
  readonly sources: Sources;
  readonly command: Pick<Command, "settings" | "skippedPasses">;
}

/** The bundle may be handed on, so it should not tell where it was built. */
function portable({ main, prelude, libraries }: Sources): Sources {
  const strip = ([path, ...rest]: Sources["main"]): Sources["main"] => [relative(".", path), ...rest];
  const identities = libraries.map(({ identity }) => identity);
  return {
    main: strip(main),
    prelude,
    libraries: libraries.map((library) =>
      library.isBuiltIn
        ? library
        : { ...library, file: strip(library.file), identity: String(identities.indexOf(library.identity)) },
    ),
  };
}

/** Gives the path that it wrote. */
export function writeBundle({ sources, files }: Compilation, { output, settings, skippedPasses }: Command): string {
  const path = output ?? `${basename(sources.main[0], ".loft")}.cjs`;
  if (files.some((file) => resolve(file.path) === resolve(path)))
    throw new UsageError(`the bundle would overwrite the source file '${path}'`);
  const program: BundledProgram = { sources: portable(sources), command: { settings, skippedPasses } };
  const runtime = readFileSync(join(packageRoot(), "dist", "standalone.cjs"), "utf8");
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(
      path,
      `#!/usr/bin/env node\n"use strict";const BUNDLED_PROGRAM = ${JSON.stringify(program)};\n${runtime}`,
    );
    chmodSync(path, 0o755);
  } catch (error) {
    throw new UsageError(`cannot write '${path}' (${(error as NodeJS.ErrnoException).code})`);
  }
  return path;
}
