/** For the main thread, once a program makes its first call: the host's channel, joined to the libraries' services. */
import type { CallChannel } from "../../host/node/calls.js";
import { type RunningServices, serveCalls as serveWith } from "../../host/node/serve.js";
import { startService } from "../../std/node/services.js";

export function serveCalls(channel: CallChannel): RunningServices {
  return serveWith(channel, startService);
}
