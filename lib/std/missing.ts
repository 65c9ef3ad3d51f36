/** What a program is told when it calls a native that no library has. */
import { Failure } from "../runtime/failure.js";
import type { Native } from "./common/native.js";

/** Lowering names a function that is bound to C by this prefix and its Loft name. */
const C_PREFIX = "#c ";

/** Whole families of the `graphics` package's symbols, with what they need. */
const DEVICES: readonly (readonly [symbols: RegExp, lack: string])[] = [
  [/^loft_(gl_(load_font|measure_text|font_\w+)|text_height|rasterize_text\w*)$/, "loft-jit cannot draw fonts"],
  [/^loft_gl_/, "Node has no windows, OpenGL or input devices"],
  [/^loft_audio_/, "Node has no audio"],
];

function failureFor(symbol: string): Failure {
  if (symbol.startsWith(C_PREFIX))
    return new Failure(
      `'${symbol.slice(C_PREFIX.length)}' is a #c function, and those are not supported yet`,
      "If its package has a release that uses #native, loft-jit may be able to run that one.",
    );
  const lack = DEVICES.find(([symbols]) => symbols.test(symbol))?.[1];
  if (lack)
    return new Failure(
      `native function not loaded: '${symbol}': ${lack}`,
      "Of the graphics package, drawing on a Canvas and save_png work.",
    );
  return new Failure(
    `native function not loaded: '${symbol}'`,
    "loft-jit cannot load compiled Rust extensions; it binds only the symbols that it implements.",
  );
}

/** Stands in for a native that we lack, so that its library loads and only a call fails. */
export function missingNative(symbol: string): Native {
  return () => () => {
    throw failureFor(symbol);
  };
}
