/** The WebSocket half of upstream's `web` package: sessions that a program polls, and the pauses between its polls. */
import { type Integer, saturated } from "../../runtime/integer.js";
import type { Native, Natives } from "../common/native.js";
import { askOrFail } from "../common/remote.js";
import type { Runtime } from "../common/runtime.js";
import { bySignature } from "../common/signatures.js";
import { withState } from "../common/state.js";

/** As upstream, so that a loop which counts its tries waits about as long. */
const RECEIVE_MILLISECONDS = 7;
const OPCODES = { Text: 1, Binary: 2 };

class Polling {
  message = "";
  opcode = 0;
  /** The sessions of the one group, in the order of their next turns. */
  group: number[] = [];

  /** The first of these sessions that has a message, or -1. */
  receive(runtime: Runtime, handles: readonly number[], milliseconds: number): number {
    const { handle, kind, data } = askOrFail(runtime, "web/session.poll", handles, milliseconds);
    if (handle === undefined) return -1;
    this.message = data as string;
    this.opcode = OPCODES[kind as keyof typeof OPCODES];
    return handle as number;
  }
}

const native = withState(() => new Polling());

function sending(frame: "TextFrame" | "BinaryFrame"): Native {
  return native(
    (_, runtime, handle: Integer, message: string) =>
      !askOrFail(runtime, "web/session.send", saturated(handle), frame, message).error,
  );
}

export const NATIVES: Natives = bySignature({
  "n_ws_connect(text) -> integer": native(
    (_, runtime, url: string) => askOrFail(runtime, "web/session.open", url).handle ?? -1,
  ),
  "n_ws_client_send(integer, text) -> boolean": sending("TextFrame"),
  "n_ws_client_send_binary(integer, text) -> boolean": sending("BinaryFrame"),
  "n_ws_client_recv(integer) -> boolean": native(
    (polling, runtime, handle: Integer) => polling.receive(runtime, [saturated(handle)], RECEIVE_MILLISECONDS) >= 0,
  ),
  "n_ws_client_message() -> text": native(({ message }) => message),
  "n_ws_client_opcode() -> integer": native(({ opcode }) => opcode),
  "n_ws_client_close(integer)": native(
    (_, runtime, handle: Integer) => void askOrFail(runtime, "web/session.close", saturated(handle)),
  ),

  "n_ws_group_clear()": native((polling) => {
    polling.group = [];
  }),
  "n_ws_group_add(integer)": native(({ group }, _, handle: Integer) => void group.push(saturated(handle))),
  "n_ws_group_poll() -> integer": native((polling, runtime) => {
    const { group } = polling;
    const handle = polling.receive(runtime, group, 0);
    if (handle >= 0) group.push(...group.splice(0, group.indexOf(handle) + 1));
    return handle;
  }),

  "n_sleep_ms(integer)": native((_, runtime, milliseconds: Integer) => {
    if (saturated(milliseconds) > 0) askOrFail(runtime, "web/clock.sleep", saturated(milliseconds));
  }),
  // Upstream yields only in a page. Here the sockets have a thread of their own.
  "n_yield_frame()": () => () => undefined,
});
