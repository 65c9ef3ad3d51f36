/** V8 caches only the functions that have run, so the engine first runs a program that takes it through all its usual parts. */
import { writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { parseCommand } from "../cli/command.js";
import { loadBundle } from "../cli/load-bundle.js";

export async function writeCodeCache(): Promise<void> {
  const path = resolve("dist", "engine.js");
  const { engine, script } = loadBundle(path);
  let errors = "";
  const streams = { write: () => undefined, writeError: (text: string) => void (errors += text) };
  const code = await engine.execute(parseCommand(["run", "tools/build/warm-up.loft"]), (directory) =>
    engine.nodeHost({ ...streams, directory }),
  );
  if (code !== 0) throw new Error(`the warm-up program failed:\n${errors}`);
  writeFileSync(`${path}.cache`, script.createCachedData());
}
