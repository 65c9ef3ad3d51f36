import type { Group } from "../native.js";

export const LIBRARY_GROUPS: readonly Group[] = [
  { symbols: /^(vector\.(dropFirst|raiseLast|capacity|reserve)$|keyed\.)/, load: () => import("./collections.js") },
  { symbols: /^(io|stream|resource|net)\./, load: () => import("./io.js"), isLocal: true },
  { symbols: /^(http|server|client|websocket|cookies|multipart)\./, load: () => import("./http.js"), isLocal: true },
  { symbols: /^postgres\./, load: () => import("./postgres.js"), isLocal: true },
  { symbols: /^n_((http|tcp|ws)_[a-z]+|(load|save)_png)$/, load: () => import("./packages.js"), isLocal: true },
];
