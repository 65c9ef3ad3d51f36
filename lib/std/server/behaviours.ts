import { type Declaration, STAYS_ON_THREAD } from "../common/behaviours.js";

export const BEHAVIOURS: readonly Declaration[] = [
  [
    STAYS_ON_THREAD,
    `n_tcp_listen n_tcp_accept n_tcp_method n_tcp_path n_tcp_body n_tcp_respond n_tcp_close n_ws_upgrade n_ws_recv
     n_ws_message n_ws_send n_ws_close`,
  ],
];
