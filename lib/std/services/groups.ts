import type { Group } from "../native.js";

export const LIBRARY_GROUPS: readonly Group[] = [
  { symbols: /^(vector\.(dropFirst|raiseLast|capacity|reserve)$|keyed\.)/, load: () => import("./collections.js") },
  { symbols: /^(io|stream|resource|net)\./, load: () => import("./io.js"), isLocal: true },
  { symbols: /^(http|server|client|websocket|cookies|multipart)\./, load: () => import("./http.js"), isLocal: true },
  { symbols: /^postgres\./, load: () => import("./postgres.js"), isLocal: true },

  // The symbols of upstream's packages.
  { symbols: /^n_(tcp|ws)_[a-z]+$/, load: () => import("../packages/server.js"), isLocal: true },
  { symbols: /^n_http_/, load: () => import("../packages/http-client.js"), isLocal: true },
  {
    symbols: /^n_(ws_(connect$|client_|group_)|sleep_ms$|yield_frame$)/,
    load: () => import("../packages/socket-client.js"),
    isLocal: true,
  },
  { symbols: /^n_(pack_|byte_at$)/, load: () => import("../packages/bytes.js"), isLocal: true },
  { symbols: /^(n_load|n_save|loft_save)_png$/, load: () => import("../packages/images.js"), isLocal: true },
  { symbols: /^n_rand(_seed|_indices|_below)?$/, load: () => import("../natives/random.js"), isLocal: true },
  {
    symbols: /^n_(sha256|hmac_sha256|base64|bytes_|random_bytes$|ed25519_|x25519_|aes256gcm_)/,
    load: () => import("../crypto/natives.js"),
  },
  { symbols: /^n_hkdf_/, load: () => import("../crypto/hkdf.js") },
  { symbols: /^n_ecdsa_p256_/, load: () => import("../crypto/ecdsa.js") },
  { symbols: /^n_(is_match$|match|spans$|group_|replace_|pattern_error$)/, load: () => import("../regex/natives.js") },
];
