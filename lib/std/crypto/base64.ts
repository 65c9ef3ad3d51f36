/** The `crypto` package passes bytes around as Base64. Here, as everywhere in the runtime, a string holds bytes. */
import { bytesToText, textToBytes } from "../../runtime/text.js";
import type { CallSite, Native } from "../common/native.js";

function standardAlphabet(text: string): string {
  return text.replaceAll("-", "+").replaceAll("_", "/");
}

/** Takes either alphabet, with or without padding, and passes over anything else. */
export function decodeLeniently(text: string): string {
  const digits = standardAlphabet(text).replace(/[^A-Za-z0-9+/]/g, "");
  return atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits);
}

/** Passes over line breaks only: a mistyped key or message must not turn into other bytes. */
export function decodeStrictly(text: string): string | undefined {
  const padded = standardAlphabet(text).replace(/[\r\n]/g, "");
  const digits = padded.length % 4 === 0 ? padded.replace(/==?$/, "") : padded;
  return digits.length % 4 === 1 || /[^A-Za-z0-9+/]/.test(digits) ? undefined : atob(digits);
}

/** In place of the size that an argument must have. */
export const ANY_SIZE = -1;

/**
 * A native whose first arguments are Base64 of the given sizes in bytes; `act` gets those decoded, and any others
 * as they are. Where an argument does not fit, or `act` gives undefined, the result is "" or false.
 */
export function overBase64<Args extends unknown[]>(
  sizes: readonly number[],
  act: (site: CallSite, ...args: Args) => Uint8Array | boolean | undefined,
): Native {
  return (site) => {
    const refusal = site.result.shape.kind === "boolean" ? false : "";
    return (...args: unknown[]) => {
      for (const [index, size] of sizes.entries()) {
        const bytes = decodeStrictly(args[index] as string);
        if (bytes === undefined || (size !== ANY_SIZE && bytes.length !== size)) return refusal;
        args[index] = textToBytes(bytes);
      }
      const result = act(site, ...(args as Args)) ?? refusal;
      return typeof result === "object" ? btoa(bytesToText(result)) : result;
    };
  };
}
