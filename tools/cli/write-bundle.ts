/** `loft-jit build`: one file that holds a program's sources and the whole runtime. */
import { readFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { packageRoot } from "../../lib/engine/entries/node-tools.js";
import type { Compilation, Sources } from "../../lib/engine/entries/tools.js";
import { BUNDLE } from "../files/kinds.js";
import type { Command } from "../options/command.js";
import type { Session } from "../session/session.js";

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
export async function writeBundle({ sources }: Compilation, command: Command, session: Session): Promise<string> {
  const { output, settings, skippedPasses } = command;
  const file = await session.outputFile(output ?? `${basename(sources.main[0], ".loft")}.cjs`, BUNDLE);
  const program: BundledProgram = { sources: portable(sources), command: { settings, skippedPasses } };
  const runtime = readFileSync(join(packageRoot(), "dist", "standalone.cjs"), "utf8");
  file.write(`#!/usr/bin/env node\n"use strict";const BUNDLED_PROGRAM = ${JSON.stringify(program)};\n${runtime}`);
  return file.shown;
}
