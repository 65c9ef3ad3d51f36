/** Digests, Base64, random bytes and the host's ciphers, under the symbols of upstream's `crypto` package. */
import type { Ciphers } from "../../host/ciphers.js";
import { Failure } from "../../runtime/failure.js";
import { type Integer, saturated } from "../../runtime/integer.js";
import { bytesToText, decodeText, encodeText, textToBytes } from "../../runtime/text.js";
import type { Vector } from "../../runtime/vector.js";
import { bytesOf, byteVector, isUtf8 } from "../common/bytes.js";
import type { CallSite, Native, Natives } from "../common/native.js";
import type { Runtime } from "../common/runtime.js";
import { bySignature } from "../common/signatures.js";
import { ANY_SIZE, decodeLeniently, decodeStrictly, overBase64 } from "./base64.js";

const [KEY, NONCE, SIGNATURE] = [32, 12, 64];
/** Its Base64 still fits in a text. */
const MAX_RANDOM_BYTES = 2 ** 28;
/** The most that `getRandomValues` fills at once. */
const RANDOM_CHUNK = 65536;

function digest({ runtime }: CallSite, data: string, key?: string): Uint8Array {
  return runtime.host.sha256(textToBytes(data), key === undefined ? undefined : textToBytes(key));
}

function hex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

function decodeToText({ settings }: Runtime, text: string): string {
  if (!settings.hasStrictBase64) return encodeText(decodeText(decodeLeniently(text)));
  const bytes = decodeStrictly(text) ?? "";
  return isUtf8(textToBytes(bytes)) ? bytes : "";
}

function randomBytes(count: number): Uint8Array {
  if (count > MAX_RANDOM_BYTES) throw new Failure(`random_bytes gives at most ${MAX_RANDOM_BYTES} bytes at once`);
  const bytes = new Uint8Array(Math.max(0, count));
  for (let at = 0; at < count; at += RANDOM_CHUNK) crypto.getRandomValues(bytes.subarray(at, at + RANDOM_CHUNK));
  return bytes;
}

function ciphersOf({ host }: Runtime): Ciphers {
  if (!host.ciphers) throw new Failure("not available here: this host has no Ed25519, X25519 or AES");
  return host.ciphers();
}

function cipher(name: keyof Ciphers, ...sizes: number[]): Native {
  return overBase64(sizes, ({ runtime }, ...args: [Uint8Array, Uint8Array, Uint8Array, Uint8Array]) => {
    const act: (...bytes: typeof args) => Uint8Array | boolean | undefined = runtime.state(ciphersOf)[name];
    return act(...args);
  });
}

export const NATIVES: Natives = {
  n_sha256: (site) => (data: string) => hex(digest(site, data)),
  n_hmac_sha256: (site) => (key: string, data: string) => hex(digest(site, data, key)),
  n_hmac_sha256_raw: (site) => (key: string, data: string) => bytesToText(digest(site, data, key)),
  n_base64_encode: () => (data: string) => btoa(data),
  n_base64url_encode: () => (data: string) => btoa(data).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", ""),
  n_base64_decode:
    ({ runtime }) =>
    (text: string) =>
      decodeToText(runtime, text),
  ...bySignature({
    "n_sha256_b64(text) -> text": overBase64([ANY_SIZE], ({ runtime }, data: Uint8Array) => runtime.host.sha256(data)),
    "n_random_bytes(integer) -> text": overBase64([], (_, count: Integer) => randomBytes(saturated(count))),
    "n_bytes_to_base64(vector<integer>) -> text": () => (bytes: Vector) => btoa(bytesOf(bytes)),
    "n_base64_to_bytes(text) -> vector<integer>":
      ({ result }) =>
      (text: string) =>
        byteVector(result, decodeStrictly(text) ?? ""),
    "n_bytes_concat_b64(text, text) -> text": overBase64([ANY_SIZE, ANY_SIZE], (_, ...parts: Uint8Array[]) =>
      textToBytes(parts.map(bytesToText).join("")),
    ),
    "n_ed25519_public_key(text) -> text": cipher("ed25519PublicKey", KEY),
    "n_ed25519_sign(text, text) -> text": cipher("ed25519Sign", KEY, ANY_SIZE),
    "n_ed25519_verify(text, text, text) -> boolean": cipher("ed25519Verify", KEY, ANY_SIZE, SIGNATURE),
    "n_x25519_dh(text, text) -> text": cipher("x25519", KEY, KEY),
    "n_aes256gcm_seal(text, text, text, text) -> text": cipher("seal", KEY, NONCE, ANY_SIZE, ANY_SIZE),
    "n_aes256gcm_open(text, text, text, text) -> text": cipher("open", KEY, NONCE, ANY_SIZE, ANY_SIZE),
  }),
};
