/**
 * The built-in libraries, each under the name of its folder. A library's side on the main thread needs no entry:
 * node/services.ts finds it in that folder, so that this table brings nothing of Node's into a browser.
 */
import type { Library } from "./common/library.js";

const ALL = /^/;
/** Reading a whole file, or asking about one, is the same on any thread. */
const ALL_BUT_READING =
  /^file\.(?!(content|lines|format|size|list|separator|text|splitLines|bytes|names|modified|isLink)$)/;

export const LIBRARIES: Readonly<Record<string, Library>> = {
  prelude: {
    modules: ["prelude", "prelude-2026"],
    natives: [
      { symbols: /^text\./, load: () => import("./prelude/text.js") },
      { symbols: /^env\./, load: () => import("./prelude/environment.js") },
      { symbols: /^file\./, load: () => import("./prelude/files.js"), local: ALL_BUT_READING },
      { symbols: /^json\./, load: () => import("./prelude/json.js") },
      { symbols: /^parse\./, load: () => import("./prelude/parse.js") },
      { symbols: /^trace\./, load: () => import("./prelude/trace.js"), local: ALL },
    ],
  },
  log: {
    modules: ["log"],
    natives: [
      {
        symbols: /^(log\.|assertFailed$|panic$)/,
        load: () => import("./log/natives.js"),
        // A configuration that was asked for is checked even if nothing logs.
        isAskedForBy: ({ logConfig }) => logConfig !== undefined,
        local: /^log\.set\./,
        withEffects: /^(log\.write|assertFailed$|panic$)/,
      },
    ],
  },
  telemetry: {
    modules: ["telemetry", "tracing"],
    natives: [
      {
        symbols: /^telemetry\./,
        load: () => import("./telemetry/natives.js"),
        local: /^telemetry\.set\./,
        withEffects: /^telemetry\.report\./,
      },
    ],
  },
  collections: {
    modules: ["collections"],
    natives: [
      {
        symbols: /^(vector\.(dropFirst|raiseLast|capacity|reserve)$|keyed\.)/,
        load: () => import("./collections/natives.js"),
      },
    ],
  },
  io: {
    modules: ["io"],
    natives: [{ symbols: /^(io|stream|resource)\./, load: () => import("./io/natives.js"), local: ALL }],
  },
  net: {
    modules: ["net"],
    natives: [{ symbols: /^net\./, load: () => import("./net/natives.js"), local: ALL }],
  },
  http: {
    modules: ["http", "http_client", "http_message", "http_server", "http_websocket"],
    natives: [
      {
        symbols: /^(http|server|client|websocket|cookies|multipart)\./,
        load: () => import("./http/natives.js"),
        local: ALL,
      },
    ],
  },
  postgres: {
    modules: ["postgres"],
    natives: [{ symbols: /^postgres\./, load: () => import("./postgres/natives.js"), local: ALL }],
  },

  // These have the symbols of upstream's packages.
  random: {
    modules: ["random"],
    natives: [{ symbols: /^n_rand(_seed|_indices|_below)?$/, load: () => import("./random/natives.js"), local: ALL }],
  },
  crypto: {
    modules: ["crypto"],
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
    natives: [
      {
        symbols: /^n_(is_match$|match|spans$|group_|replace_|pattern_error$)/,
        load: () => import("./regex/natives.js"),
      },
    ],
  },
  imaging: {
    modules: [],
    natives: [{ symbols: /^(n_load|n_save|loft_save)_png$/, load: () => import("./imaging/natives.js"), local: ALL }],
  },
  server: {
    modules: [],
    natives: [{ symbols: /^n_(tcp|ws)_[a-z]+$/, load: () => import("./server/natives.js"), local: ALL }],
  },
  web: {
    modules: [],
    natives: [
      { symbols: /^n_http_/, load: () => import("./web/http-client.js"), local: ALL },
      {
        symbols: /^n_(ws_(connect$|client_|group_)|sleep_ms$|yield_frame$)/,
        load: () => import("./web/socket-client.js"),
        local: ALL,
      },
      { symbols: /^n_(pack_|byte_at$)/, load: () => import("./web/bytes.js"), local: ALL },
    ],
  },
};
