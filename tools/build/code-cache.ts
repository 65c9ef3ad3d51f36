/** V8 caches only the functions that have run, so the engine first runs a program that takes it through all its usual parts. */
import { readdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { EDITIONS } from "../../lib/engine/entries/main-thread.js";
import { loadBundle } from "../cli/load-bundle.js";
import { parseCommand } from "../options/command.js";

export async function writeCodeCache(): Promise<void> {
  const directory = resolve("dist", "engine");
  const { engine, scripts, require } = loadBundle(directory, import.meta.url, createRequire(import.meta.url));
  let errors = "";
  const streams = { write: () => undefined, writeError: (text: string) => void (errors += text) };
  for (const edition of EDITIONS) {
    const command = parseCommand(["run", "--edition", edition, "tools/build/warm-up.loft"]);
    const code = await engine.execute(command, (directory) => engine.nodeHost({ ...streams, directory }));
    if (code !== 0) throw new Error(`the warm-up program failed in Loft ${edition}:\n${errors}`);
  }
  // This also proves that every piece loads.
  for (const name of readdirSync(directory)) require(`./${name}`);
  for (const [path, script] of scripts) writeFileSync(`${path}.cache`, script.createCachedData());
}
