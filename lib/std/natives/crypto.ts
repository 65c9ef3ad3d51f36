import { bytesToText, decodeText, encodeText, textToBytes } from "../../runtime/text.js";
import type { CallSite, Natives } from "../native.js";

function digest({ runtime }: CallSite, data: string, key?: string): Uint8Array {
  return runtime.host.sha256(textToBytes(data), key === undefined ? undefined : textToBytes(key));
}

function hex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** Takes either alphabet, with or without padding, and passes over anything else. */
function decodeBase64(text: string): string {
  const digits = text
    .replaceAll("-", "+")
    .replaceAll("_", "/")
    .replace(/[^A-Za-z0-9+/]/g, "");
  return atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits);
}

export const NATIVES: Natives = {
  n_sha256: (site) => (data: string) => hex(digest(site, data)),
  n_hmac_sha256: (site) => (key: string, data: string) => hex(digest(site, data, key)),
  n_hmac_sha256_raw: (site) => (key: string, data: string) => bytesToText(digest(site, data, key)),
  n_base64_encode: () => (data: string) => btoa(data),
  n_base64url_encode: () => (data: string) => btoa(data).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", ""),
  n_base64_decode: () => (data: string) => encodeText(decodeText(decodeBase64(data))),
};
