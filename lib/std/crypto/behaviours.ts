import { ASKS_OUTSIDE, COMPUTES, type Declaration } from "../common/behaviours.js";

export const BEHAVIOURS: readonly Declaration[] = [
  [
    COMPUTES,
    `n_sha256 n_hmac_sha256 n_hmac_sha256_raw n_base64_encode n_base64url_encode n_base64_decode n_sha256_b64
     n_bytes_to_base64 n_base64_to_bytes n_bytes_concat_b64 n_ed25519_public_key n_ed25519_sign n_ed25519_verify
     n_x25519_dh n_aes256gcm_seal n_aes256gcm_open n_hkdf_extract n_hkdf_expand n_hkdf_sha256 n_ecdsa_p256_public_key
     n_ecdsa_p256_sign n_ecdsa_p256_verify`,
  ],
  [ASKS_OUTSIDE, "n_random_bytes n_ecdsa_p256_keygen"],
];
