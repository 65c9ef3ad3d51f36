/** HKDF with SHA-256 (RFC 5869). Node's own has no separate steps, and takes only 1,024 bytes of `info`. */
import { expand, extract } from "@noble/hashes/hkdf";
import { sha256 } from "@noble/hashes/sha2";
import { type Integer, saturated } from "../../runtime/integer.js";
import type { Natives } from "../common/native.js";
import { bySignature } from "../common/signatures.js";
import { ANY_SIZE, overBase64 } from "./base64.js";

const MAX_LENGTH = 255 * sha256.outputLen;

function expanded(key: Uint8Array, info: Uint8Array, wanted: Integer): Uint8Array | undefined {
  const length = saturated(wanted);
  const isPossible = key.length >= sha256.outputLen && length > 0 && length <= MAX_LENGTH;
  return isPossible ? expand(sha256, key, info, length) : undefined;
}

export const NATIVES: Natives = bySignature({
  "n_hkdf_extract(text, text) -> text": overBase64([ANY_SIZE, ANY_SIZE], (_, salt: Uint8Array, secret: Uint8Array) =>
    extract(sha256, secret, salt),
  ),
  "n_hkdf_expand(text, text, integer) -> text": overBase64(
    [ANY_SIZE, ANY_SIZE],
    (_, key: Uint8Array, info: Uint8Array, length: Integer) => expanded(key, info, length),
  ),
  "n_hkdf_sha256(text, text, text, integer) -> text": overBase64(
    [ANY_SIZE, ANY_SIZE, ANY_SIZE],
    (_, salt: Uint8Array, secret: Uint8Array, info: Uint8Array, length: Integer) =>
      expanded(extract(sha256, secret, salt), info, length),
  ),
});
