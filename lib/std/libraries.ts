import type { Group } from "./common/native.js";

export const LIBRARY_GROUPS: readonly Group[] = [
  {
    symbols: /^(vector\.(dropFirst|raiseLast|capacity|reserve)$|keyed\.)/,
    load: () => import("./collections/natives.js"),
  },
  { symbols: /^(io|stream|resource|net)\./, load: () => import("./io/natives.js"), isLocal: true },
  {
    symbols: /^(http|server|client|websocket|cookies|multipart)\./,
    load: () => import("./http/natives.js"),
    isLocal: true,
  },
  { symbols: /^postgres\./, load: () => import("./postgres/natives.js"), isLocal: true },

  // The symbols of upstream's packages.
  { symbols: /^n_(tcp|ws)_[a-z]+$/, load: () => import("./server/natives.js"), isLocal: true },
  { symbols: /^n_http_/, load: () => import("./web/http-client.js"), isLocal: true },
  {
    symbols: /^n_(ws_(connect$|client_|group_)|sleep_ms$|yield_frame$)/,
    load: () => import("./web/socket-client.js"),
    isLocal: true,
  },
  { symbols: /^n_(pack_|byte_at$)/, load: () => import("./web/bytes.js"), isLocal: true },
  { symbols: /^(n_load|n_save|loft_save)_png$/, load: () => import("./imaging/natives.js"), isLocal: true },
  { symbols: /^n_rand(_seed|_indices|_below)?$/, load: () => import("./random/natives.js"), isLocal: true },
  {
    symbols: /^n_(sha256|hmac_sha256|base64|bytes_|random_bytes$|ed25519_|x25519_|aes256gcm_)/,
    load: () => import("./crypto/natives.js"),
  },
  { symbols: /^n_hkdf_/, load: () => import("./crypto/hkdf.js") },
  { symbols: /^n_ecdsa_p256_/, load: () => import("./crypto/ecdsa.js") },
  { symbols: /^n_(is_match$|match|spans$|group_|replace_|pattern_error$)/, load: () => import("./regex/natives.js") },
];
