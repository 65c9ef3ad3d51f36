/** The HTTP half of upstream's `web` package, over the built-in client. */
import { type Integer, textToInt } from "../../runtime/integer.js";
import { textToBytes } from "../../runtime/text.js";
import type { Natives } from "../common/native.js";
import { ask } from "../common/remote.js";
import type { Runtime } from "../common/runtime.js";
import { bySignature } from "../common/signatures.js";
import { withState } from "../common/state.js";
import { writeFile } from "../common/whole-files.js";
import { traceHeaders } from "../http/trace-headers.js";

const CLIENT = {
  base_address: "",
  timeout_ms: 0,
  follow_redirects: true,
  max_redirects: 5,
  max_connections: 1,
  max_body_size: 256 * 2 ** 20,
  proxy: "",
  ca: "",
  verify_tls: true,
  http2: false,
  jar: { handle: 0 },
};

interface Response {
  /** 0 when no answer came. */
  readonly status: number;
  readonly body: string;
  /** Names are in lower case. */
  readonly headers: readonly (readonly [name: string, value: string])[];
}

const NO_RESPONSE: Response = { status: 0, body: "", headers: [] };

/** The package fetches the parts of a response with further calls. */
const native = withState(() => ({ response: NO_RESPONSE }));

function request(runtime: Runtime, method: string, url: string, body = "", lines = ""): Response {
  const given = [...lines.matchAll(/^\s*([^:\n]+?)\s*:[ \t]*(.*?)[ \t]*$/gm)].map(([, name, value]) => ({
    name,
    value,
  }));
  const isTraced = given.some(({ name }) => name.toLowerCase() === "traceparent");
  const headers = isTraced ? given : [...given, ...traceHeaders(runtime)];
  return { ...NO_RESPONSE, ...ask(runtime, "http/client.send", CLIENT, { method, url, body, headers }, false) };
}

function isSuccess({ status }: Response): boolean {
  return status >= 200 && status < 400;
}

function sizeOf(response: Response): Integer {
  const length = response.headers.find(([name]) => name === "content-length")?.[1] ?? "";
  return isSuccess(response) && /^\d{1,18}$/.test(length) ? textToInt(length) : -1;
}

export const NATIVES: Natives = {
  n_http_do: native((latest, runtime, method: string, url: string, body: string, lines: string) => {
    latest.response = request(runtime, method, url, body, lines);
    return latest.response.status;
  }),
  n_http_body: native(({ response }) => response.body),
  ...bySignature({
    "n_http_headers() -> text": native(({ response }) => response.headers.map((pair) => pair.join(": ")).join("\n")),
    "n_http_size(text) -> integer": native((_, runtime, url: string) => sizeOf(request(runtime, "HEAD", url))),
    "n_http_get_file(text, text) -> integer": native((_, runtime, url: string, path: string) => {
      const response = request(runtime, "GET", url);
      return !isSuccess(response) || writeFile(runtime, path, textToBytes(response.body)) ? response.status : -1;
    }),
  }),
};
