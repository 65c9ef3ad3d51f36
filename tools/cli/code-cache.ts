import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";

/** V8's compiled form of a script. It would hold only the functions that have run, were V8 not told to compile them all. */
export function compiledWhole(source: string, filename: string): Buffer {
  setFlagsFromString("--no-lazy");
  let script: Script;
  try {
    script = new Script(source, { filename });
  } finally {
    // A cache names the flags that it was made under, and is rejected under others.
    setFlagsFromString("--lazy");
  }
  return script.createCachedData();
}
