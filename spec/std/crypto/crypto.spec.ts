/** The built-in `crypto`, which binds the symbols of upstream's package, against published test vectors. */
import { createPublicKey, hkdfSync, verify } from "node:crypto";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { evaluates } from "../../support/prints.js";
import { transcript } from "../../support/transcript.js";

const USE = "use crypto;";

function base64(hex: string): string {
  return Buffer.from(hex.replace(/\s/g, ""), "hex").toString("base64");
}

/** A call whose arguments are bytes in hexadecimal, or numbers. */
function call(name: string, ...args: (string | number)[]): string {
  return `${name}(${args.map((arg) => (typeof arg === "string" ? `"${base64(arg)}"` : arg)).join(", ")})`;
}

function flipped(hex: string): string {
  return `${hex.slice(0, -1)}${hex.endsWith("0") ? 1 : 0}`;
}

test("Ed25519: RFC 8032, section 7.1, test 2", () => {
  const secret = "4ccd089b28ff96da9db6c346ec114e0f5b8a319f35aba624da8cf6ed4fb8a6fb";
  const key = "3d4017c3e843895a92b70aa74d1b7ebc9c982ccf2ec4968cc0cd55f12af4660c";
  const signature = `92a009a9f0d4cab8720e820b5f642540a2b27b5416503f8fb3762223ebdb69da
    085ac1e43e15996e458f3613d0f11d8c387b2eaeb4302aeeb00d291612bb0c00`;
  return evaluates(USE, [
    [call("ed25519_public_key", secret), base64(key)],
    [call("ed25519_sign", secret, "72"), base64(signature)],
    [call("ed25519_verify", key, "72", signature), "true"],
    [call("ed25519_verify", key, "73", signature), "false"],
    [call("ed25519_verify", key, "72", flipped(signature)), "false"],
    [call("ed25519_verify", `02${"00".repeat(31)}`, "72", signature), "false"],
    [call("ed25519_verify", key, "72", `${signature}00`), "false"],
    [call("ed25519_public_key", `${secret}00`), ""],
    [call("ed25519_sign", "", "72"), ""],
    [`ed25519_sign("${base64(secret)}", "c g==")`, ""],
  ]);
});

test("X25519: RFC 7748, section 6.1", () => {
  const secret = "77076d0a7318a57d3c16c17251b26645df4c2f87ebc0992ab177fba51db92c2a";
  const other = "de9edb7d7b7dc1b4d35b61c2ece435373f8343c85b78674dadfc7e146f882b4f";
  const own = "8520f0098930a754748b7ddcb43ef75a0dbf3a0d26381af4eba4a98eaa9b4e6a";
  return evaluates(USE, [
    [call("x25519_dh", secret, `09${"00".repeat(31)}`), base64(own)],
    [call("x25519_dh", secret, other), base64("4a5d9d5ba4ce2de1728e3bf480350f25e07e21c947d19e3376f09b3c1e161742")],
    [call("x25519_dh", secret, "00".repeat(32)), ""],
    [call("x25519_dh", secret, "09"), ""],
  ]);
});

test("HKDF: RFC 5869, cases 1 and 3", () => {
  const [secret, salt, info] = ["0b".repeat(22), "000102030405060708090a0b0c", "f0f1f2f3f4f5f6f7f8f9"];
  const key = "077709362c2e32df0ddc3f0dc47bba6390b6c73bb50f9c3122ec844ad7c2b3e5";
  const first = "3cb25f25faacd57a90434f64d0362f2a2d2d0a90cf1a5a4c5db02d56ecc4c5bf34007208d5b887185865";
  const third = "8da4e775a563c18f715f802a063c5a31b8a11f5c5ee1879ec3454e5f3c738d2d9d201395faa4b61a96c8";
  return evaluates(USE, [
    [call("hkdf_extract", salt, secret), base64(key)],
    [call("hkdf_expand", key, info, 42), base64(first)],
    [call("hkdf_sha256", salt, secret, info, 42), base64(first)],
    [call("hkdf_sha256", "", secret, "", 42), base64(third)],
    [call("hkdf_sha256", "", "61", "", 8160), Buffer.from(hkdfSync("sha256", "a", "", "", 8160)).toString("base64")],
    ...[0, -1, 8161, 2 ** 60].map((length) => [call("hkdf_expand", key, info, length), ""] as const),
    [call("hkdf_expand", key.slice(2), info, 42), ""],
    ['hkdf_sha256("", "!", "", 1)', ""],
  ]);
});

test("AES-256-GCM: McGrew and Viega, The Galois/Counter Mode of Operation, cases 13 and 16", () => {
  const [key, nonce] = ["feffe9928665731c6d6a8f9467308308".repeat(2), "cafebabefacedbaddecaf888"];
  const associated = "feedfacedeadbeeffeedfacedeadbeefabaddad2";
  const plain = `d9313225f88406e5a55909c5aff5269a86a7a9531534f7da2e4c303d8a318a72
    1c3c0c95956809532fcf0e2449a6b525b16aedf5aa0de657ba637b39`;
  const sealed = `522dc1f099567d07f47f37a32a84427d643a8cdcbfe5c0c97598a2bd2555d1aa
    8cb08e48590dbb3da7b08b1056828838c5f61e6393ba7a0abcc9f662 76fc6ece0f4e1768cddf8853bb2d551b`;
  return evaluates(USE, [
    [call("aes256gcm_seal", "00".repeat(32), "00".repeat(12), "", ""), base64("530f8afbc74536b9a963b4f1c4cb738b")],
    [call("aes256gcm_seal", key, nonce, associated, plain), base64(sealed)],
    [call("aes256gcm_open", key, nonce, associated, sealed), base64(plain)],
    [call("aes256gcm_open", key, nonce, associated, flipped(sealed)), ""],
    [call("aes256gcm_open", key, nonce, "", sealed), ""],
    [call("aes256gcm_open", key, nonce, "", "00".repeat(12)), ""],
    [call("aes256gcm_seal", key, `${nonce}00`, "", plain), ""],
    [call("aes256gcm_seal", key.slice(32), nonce, "", plain), ""],
  ]);
});

test("ES256: RFC 6979, appendix A.2.5", () => {
  const secret = "c9afa9d845ba75166b5c215767b1d6934e50c3db36e89b127b8a622b120f6721";
  const key = `60fed4ba255a9d31c961eb74c6356d68c049b8923b61fa6ce669622e60f29fb6
    7903fe1008b8bc99a41ae9e95628bc64f2f1b20c2d7e9f5177a3c294d4462299`;
  const signature = `efd48b2aacb6a8fd1140dd9cd45e81d69d2c877b56aaf991c34d0ea84eaf3716
    f7cb1c942d657c41d436c7a1b6e29f65f3e900dbb9aff4064dc4ab2f843acda8`;
  const message = Buffer.from("sample").toString("hex");
  return evaluates(USE, [
    [call("ecdsa_p256_public_key", secret), base64(key)],
    [call("ecdsa_p256_sign", secret, message), base64(signature)],
    [call("ecdsa_p256_verify", key, message, signature), "true"],
    [call("ecdsa_p256_verify", key, "00", signature), "false"],
    [call("ecdsa_p256_verify", flipped(key), message, signature), "false"],
    [call("ecdsa_p256_verify", key, message, "00".repeat(64)), "false"],
    [call("ecdsa_p256_public_key", "00".repeat(32)), ""],
    [call("ecdsa_p256_sign", "ff".repeat(32), message), ""],
  ]);
});

test("Node accepts a signature under a new ES256 key", async () => {
  const printed = await transcript(`${USE} fn main() {
    secret = ecdsa_p256_keygen();
    print("{ecdsa_p256_public_key(secret)} {ecdsa_p256_sign(secret, base64_encode("note"))}");
  }`);
  const [point, signature] = printed.split(" ").map((part) => Buffer.from(part, "base64"));
  const [x, y] = [point.subarray(0, 32), point.subarray(32)].map((half) => half.toString("base64url"));
  const key = createPublicKey({ key: { kty: "EC", crv: "P-256", x, y }, format: "jwk" });
  assert.ok(verify("sha256", Buffer.from("note"), { key, dsaEncoding: "ieee-p1363" }, signature));
});

test("bytes", () =>
  evaluates(`${USE}\nfn concat(a: text, b: text) -> text; #native "n_bytes_concat_b64"`, [
    ["bytes_to_base64([0, 255, 128, 62])", "AP+APg=="],
    ['base64_to_bytes("AP-APg")', "[0,255,128,62]"],
    ['base64_to_bytes("AP!APg==")', "[]"],
    ['bytes_to_base64(base64_to_bytes(""))', ""],
    ['concat("/w==", "AAE=")', "/wAB"],
    ['concat("/w==", "=")', ""],
    [call("sha256_b64", "616263"), base64("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad")],
    ['sha256_b64("Y")', ""],
    ["len(base64_to_bytes(random_bytes(70000)))", "70000"],
    ['random_bytes(70000).contains("AAAAAAAAAAAAAAAA") || random_bytes(32) == random_bytes(32)', "false"],
    ["random_bytes(0) + random_bytes(-5)", ""],
  ]));

test("too many random bytes are a failure of the program", async () => {
  const printed = await transcript(`${USE}\nfn main() { println(random_bytes(1 << 40)); }`);
  assert.is(printed, "failure at line 2: random_bytes gives at most 268435456 bytes at once\n");
});

test.run();
