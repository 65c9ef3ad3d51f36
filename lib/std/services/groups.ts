import type { Group } from "../native.js";

export const LIBRARY_GROUPS: readonly Group[] = [
  { symbols: /^(vector\.(dropFirst|raiseLast|capacity|reserve)$|keyed\.)/, load: () => import("./collections.js") },
  { symbols: /^(io|stream|resource|net)\./, load: () => import("./io.js"), isLocal: true },
  { symbols: /^(http|server|client|websocket|cookies|multipart)\./, load: () => import("./http.js"), isLocal: true },
  { symbols: /^postgres\./, load: () => import("./postgres.js"), isLocal: true },
  { symbols: /^n_((http|tcp|ws)_[a-z]+|(load|save)_png)$/, load: () => import("./packages.js"), isLocal: true },
  { symbols: /^n_rand(_seed|_indices)?$/, load: () => import("../natives/random.js"), isLocal: true },
  {
    symbols: /^n_(sha256|hmac_sha256(_raw)?|base64(url)?_encode|base64_decode)$/,
    load: () => import("../natives/crypto.js"),
  },
];
