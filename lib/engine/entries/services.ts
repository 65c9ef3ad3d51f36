/** For the main thread, once a program makes its first call: the host's channel, joined to the libraries' services. */
import type { CallLine } from "../../host/node/calls.js";
import { type ServiceDesk, serveCalls as serveWith } from "../../host/node/serve.js";
import { startService } from "../../std/node/services.js";

export function serveCalls(line: CallLine): ServiceDesk {
  return serveWith(line, startService);
}
