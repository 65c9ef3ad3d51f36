import type { KeyObject } from "node:crypto";
import type { Ciphers } from "../ciphers.js";

const TAG_BYTES = 16;

/** Node imports a raw key only in its DER wrapping (RFC 8410), which is a fixed prefix for each curve. */
const PREFIXES = {
  ed25519: { secret: "302e020100300506032b657004220420", public: "302a300506032b6570032100" },
  x25519: { secret: "302e020100300506032b656e04220420", public: "302a300506032b656e032100" },
};
type Curve = keyof typeof PREFIXES;

function wrapped(prefix: string, raw: Uint8Array): Buffer {
  return Buffer.concat([Buffer.from(prefix, "hex"), raw]);
}

/** Node throws for a wrong tag and for a point that is no key. */
function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export function nodeCiphers(crypto: typeof import("node:crypto")): Ciphers {
  const secretKey = (curve: Curve, raw: Uint8Array): KeyObject =>
    crypto.createPrivateKey({ key: wrapped(PREFIXES[curve].secret, raw), format: "der", type: "pkcs8" });
  const publicKey = (curve: Curve, raw: Uint8Array): KeyObject =>
    crypto.createPublicKey({ key: wrapped(PREFIXES[curve].public, raw), format: "der", type: "spki" });
  return {
    ed25519PublicKey: (seed) =>
      crypto.createPublicKey(secretKey("ed25519", seed)).export({ format: "der", type: "spki" }).subarray(-32),
    ed25519Sign: (seed, message) => crypto.sign(null, message, secretKey("ed25519", seed)),
    ed25519Verify: (key, message, signature) =>
      unlessRefused(() => crypto.verify(null, message, publicKey("ed25519", key), signature)) ?? false,
    x25519: (own, other) =>
      unlessRefused(() =>
        crypto.diffieHellman({ privateKey: secretKey("x25519", own), publicKey: publicKey("x25519", other) }),
      ),
    seal(key, nonce, associated, plain) {
      const cipher = crypto.createCipheriv("aes-256-gcm", key, nonce).setAAD(associated);
      return Buffer.concat([cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
    },
    open: (key, nonce, associated, sealed) =>
      unlessRefused(() => {
        const cipher = crypto.createDecipheriv("aes-256-gcm", key, nonce, { authTagLength: TAG_BYTES });
        cipher.setAAD(associated).setAuthTag(sealed.subarray(-TAG_BYTES));
        return Buffer.concat([cipher.update(sealed.subarray(0, -TAG_BYTES)), cipher.final()]);
      }),
  };
}
