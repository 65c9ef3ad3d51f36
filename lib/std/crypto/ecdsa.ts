/** ES256. The package promises the repeatable signatures of RFC 6979, which Node cannot make. */
import { p256 } from "@noble/curves/nist";
import type { Natives } from "../common/native.js";
import { bySignature } from "../common/signatures.js";
import { ANY_SIZE, overBase64 } from "./base64.js";

const [SECRET_KEY, PUBLIC_KEY, SIGNATURE] = [32, 64, 64];
/** SEC 1 puts this byte before the two coordinates of a point; the package leaves it out. */
const UNCOMPRESSED = 4;
const ES256 = { prehash: true, lowS: false, format: "compact" } as const;

function verifies(key: Uint8Array, message: Uint8Array, signature: Uint8Array): boolean {
  try {
    return p256.verify(signature, message, Uint8Array.of(UNCOMPRESSED, ...key), ES256);
  } catch {
    // A number of the signature is out of range.
    return false;
  }
}

export const NATIVES: Natives = bySignature({
  "n_ecdsa_p256_keygen() -> text": overBase64([], () => p256.utils.randomSecretKey()),
  "n_ecdsa_p256_public_key(text) -> text": overBase64([SECRET_KEY], (_, key: Uint8Array) =>
    p256.utils.isValidSecretKey(key) ? p256.getPublicKey(key, false).subarray(1) : undefined,
  ),
  "n_ecdsa_p256_sign(text, text) -> text": overBase64(
    [SECRET_KEY, ANY_SIZE],
    (_, key: Uint8Array, message: Uint8Array) =>
      p256.utils.isValidSecretKey(key) ? p256.sign(message, key, ES256).toBytes("compact") : undefined,
  ),
  "n_ecdsa_p256_verify(text, text, text) -> boolean": overBase64(
    [PUBLIC_KEY, ANY_SIZE, SIGNATURE],
    (_, ...args: Parameters<typeof verifies>) => verifies(...args),
  ),
});
