/** Connection strings in libpq's two forms. No message quotes a value, which could be a password. */
import { readFileSync } from "node:fs";
import type { ConnectionOptions } from "node:tls";
import type { ClientConfig } from "pg";

const KEYS = new Set([
  "host",
  "hostaddr",
  "port",
  "dbname",
  "user",
  "password",
  "connect_timeout",
  "options",
  "application_name",
  "sslmode",
  "sslrootcert",
  "sslcert",
  "sslkey",
]);
const SSL_MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"];
const DEFAULT_CONNECT_SECONDS = 30;

type Settings = Record<string, string | undefined>;

function parseKeywords(text: string): Settings {
  const settings: Settings = {};
  const rest = text.replace(
    /\s*(\w+)\s*=\s*(?:'((?:\\.|[^'\\])*)'|(?!')((?:\\.|[^\s\\])*))/gsy,
    (_, key, quoted, bare) => {
      settings[key] = (quoted ?? bare).replace(/\\(.)/gs, "$1");
      return "";
    },
  );
  if (rest.trim() !== "") throw new Error("a connection string is key=value pairs, or a postgres:// URL");
  return settings;
}

/** Not `URL`, which refuses a user without a host. */
function parseUrl(text: string): Settings {
  const match =
    /^\w+:\/\/(?:([^:/?]*)(?::([^/?]*))?@)?(?:\[([^\]]*)\]|([^:/?]*))(?::([^/?]*))?(?:\/([^?]*))?(?:\?(.*))?$/.exec(
      text,
    );
  if (!match) throw new Error("the connection URL is malformed");
  const [user, password, version6, host, port, dbname] = match
    .slice(1, 7)
    .map((part) => part && decodeURIComponent(part));
  const query = new URLSearchParams(match[7]?.replaceAll("+", "%2B"));
  return { user, password, host: version6 ?? host, port, dbname, ...Object.fromEntries(query) };
}

function wholeNumber(settings: Settings, key: string, most: number): number | undefined {
  const value = settings[key];
  if (!value) return undefined;
  if (!/^\d+$/.test(value) || Number(value) > most) throw new Error(`'${key}' must be a number from 0 to ${most}`);
  return Number(value);
}

function tlsOptions(settings: Settings, mode: string): ConnectionOptions {
  const [ca, cert, key] = [settings.sslrootcert, settings.sslcert, settings.sslkey].map((path) =>
    path && path !== "system" ? readFileSync(path) : undefined,
  );
  const checksChain = mode.startsWith("verify") || (mode === "require" && ca !== undefined);
  const name = mode === "verify-full" ? {} : { checkServerIdentity: () => undefined };
  return { ca, cert, key, rejectUnauthorized: checksChain, ...name };
}

/** The ways to connect, in the order to try them. What is not given comes from the `PG*` variables. */
export function connectionAttempts(text: string): ClientConfig[] {
  const settings = /^postgres(ql)?:\/\//.test(text) ? parseUrl(text) : parseKeywords(text);
  const unknown = Object.keys(settings).find((key) => !KEYS.has(key));
  if (unknown) throw new Error(`unknown connection option '${unknown}'`);
  const mode = settings.sslmode || process.env.PGSSLMODE || "prefer";
  if (!SSL_MODES.includes(mode)) throw new Error(`'sslmode' must be one of ${SSL_MODES.join(", ")}`);
  const { user, password, dbname: database, options, application_name } = settings;
  const host = settings.hostaddr || settings.host || process.env.PGHOST;
  const plain: ClientConfig = {
    host,
    port: wholeNumber(settings, "port", 65535),
    user,
    password,
    database,
    options,
    application_name,
    connectionTimeoutMillis: (wholeNumber(settings, "connect_timeout", 2 ** 20) ?? DEFAULT_CONNECT_SECONDS) * 1000,
    keepAlive: true,
    ssl: false,
  };
  if (mode === "disable" || host?.startsWith("/")) return [plain];
  const secure = { ...plain, ssl: tlsOptions(settings, mode) };
  if (mode === "allow") return [plain, secure];
  return mode === "prefer" ? [secure, plain] : [secure];
}
