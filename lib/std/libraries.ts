/**
 * The built-in libraries, each under the name of its folder. A library's side on the main thread needs no entry:
 * node/services.ts finds it in that folder, so that this table brings nothing of Node's into a browser.
 */

import { BEHAVIOURS as COLLECTIONS } from "./collections/behaviours.js";
import type { Library } from "./common/library.js";
import { BEHAVIOURS as CRYPTO } from "./crypto/behaviours.js";
import { BEHAVIOURS as HTTP } from "./http/behaviours.js";
import { BEHAVIOURS as IMAGING } from "./imaging/behaviours.js";
import { BEHAVIOURS as IO } from "./io/behaviours.js";
import { BEHAVIOURS as LOG } from "./log/behaviours.js";
import { BEHAVIOURS as NET } from "./net/behaviours.js";
import { BEHAVIOURS as POSTGRES } from "./postgres/behaviours.js";
import { BEHAVIOURS as PRELUDE } from "./prelude/behaviours.js";
import { BEHAVIOURS as RANDOM } from "./random/behaviours.js";
import { BEHAVIOURS as REGEX } from "./regex/behaviours.js";
import { BEHAVIOURS as SERVER } from "./server/behaviours.js";
import { BEHAVIOURS as TELEMETRY } from "./telemetry/behaviours.js";
import { BEHAVIOURS as WEB } from "./web/behaviours.js";

export const LIBRARIES: Readonly<Record<string, Library>> = {
  prelude: {
    modules: ["prelude", "prelude-2026"],
    behaviours: PRELUDE,
    natives: [
      { symbols: /^text\./, load: () => import("./prelude/text.js") },
      { symbols: /^env\./, load: () => import("./prelude/environment.js") },
      { symbols: /^file\./, load: () => import("./prelude/files.js") },
      { symbols: /^json\./, load: () => import("./prelude/json.js") },
      { symbols: /^parse\./, load: () => import("./prelude/parse.js") },
      { symbols: /^trace\./, load: () => import("./prelude/trace.js") },
    ],
  },
  log: {
    modules: ["log"],
    behaviours: LOG,
    natives: [
      {
        symbols: /^(log\.|assertFailed$|panic$)/,
        load: () => import("./log/natives.js"),
        // A configuration that was asked for is checked even if nothing logs.
        isAskedForBy: ({ logConfig }) => logConfig !== undefined,
      },
    ],
  },
  telemetry: {
    modules: ["telemetry", "tracing"],
    behaviours: TELEMETRY,
    natives: [
      {
        symbols: /^telemetry\./,
        load: () => import("./telemetry/natives.js"),
      },
    ],
  },
  collections: {
    modules: ["collections"],
    behaviours: COLLECTIONS,
    natives: [
      {
        symbols: /^(vector\.(dropFirst|raiseLast|capacity|reserve)$|keyed\.)/,
        load: () => import("./collections/natives.js"),
      },
    ],
  },
  io: {
    modules: ["io"],
    behaviours: IO,
    natives: [{ symbols: /^(io|stream|resource)\./, load: () => import("./io/natives.js") }],
  },
  net: {
    modules: ["net"],
    behaviours: NET,
    natives: [{ symbols: /^net\./, load: () => import("./net/natives.js") }],
  },
  http: {
    modules: ["http", "http_client", "http_message", "http_server", "http_websocket"],
    behaviours: HTTP,
    natives: [
      {
        symbols: /^(http|server|client|websocket|cookies|multipart)\./,
        load: () => import("./http/natives.js"),
      },
    ],
  },
  postgres: {
    modules: ["postgres"],
    behaviours: POSTGRES,
    natives: [{ symbols: /^postgres\./, load: () => import("./postgres/natives.js") }],
  },

  // These have the symbols of upstream's packages.
  random: {
    modules: ["random"],
    behaviours: RANDOM,
    natives: [{ symbols: /^n_rand(_seed|_indices|_below)?$/, load: () => import("./random/natives.js") }],
  },
  crypto: {
    modules: ["crypto"],
    behaviours: CRYPTO,
    natives: [
      {
        symbols: /^n_(sha256|hmac_sha256|base64|bytes_|random_bytes$|ed25519_|x25519_|aes256gcm_)/,
        load: () => import("./crypto/natives.js"),
      },
      { symbols: /^n_hkdf_/, load: () => import("./crypto/hkdf.js") },
      { symbols: /^n_ecdsa_p256_/, load: () => import("./crypto/ecdsa.js") },
    ],
  },
  regex: {
    modules: [],
    behaviours: REGEX,
    natives: [
      {
        symbols: /^n_(is_match$|match|spans$|group_|replace_|pattern_error$)/,
        load: () => import("./regex/natives.js"),
      },
    ],
  },
  imaging: {
    modules: [],
    behaviours: IMAGING,
    natives: [{ symbols: /^(n_load|n_save|loft_save)_png$/, load: () => import("./imaging/natives.js") }],
  },
  server: {
    modules: [],
    behaviours: SERVER,
    natives: [{ symbols: /^n_(tcp|ws)_[a-z]+$/, load: () => import("./server/natives.js") }],
  },
  web: {
    modules: [],
    behaviours: WEB,
    natives: [
      { symbols: /^n_http_/, load: () => import("./web/http-client.js") },
      {
        symbols: /^n_(ws_(connect$|client_|group_)|sleep_ms$|yield_frame$)/,
        load: () => import("./web/socket-client.js"),
      },
      { symbols: /^n_(pack_|byte_at$)/, load: () => import("./web/bytes.js") },
    ],
  },
};
