import { COMPUTES, type Declaration, LISTS, STAYS_ON_THREAD } from "../common/behaviours.js";

export const BEHAVIOURS: readonly Declaration[] = [
  [COMPUTES, "http.escape http.unescape http.encodeForm"],
  [LISTS, "http.segments http.decodeForm"],
  [
    {
      ...STAYS_ON_THREAD,
      runs: "value",
      operands: [
        { reads: "nothing", role: "passed" },
        { reads: "nothing", role: "called" },
      ],
    },
    "http.attempt",
  ],
  [
    STAYS_ON_THREAD,
    `http.traceHeaders server.respond server.file server.fail server.start server.stop server.take server.stream
     server.upgrade client.send client.websocket websocket.send websocket.receive websocket.close cookies.jar
     cookies.get cookies.store cookies.remove cookies.clear cookies.format cookies.parse multipart.encode
     multipart.decode`,
  ],
];
