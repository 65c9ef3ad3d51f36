import { type Declaration, STAYS_ON_THREAD } from "../common/behaviours.js";

export const BEHAVIOURS: readonly Declaration[] = [
  [
    STAYS_ON_THREAD,
    `n_http_do n_http_body n_http_headers n_http_size n_http_get_file n_ws_connect n_ws_client_send
     n_ws_client_send_binary n_ws_client_recv n_ws_client_message n_ws_client_opcode n_ws_client_close
     n_ws_group_clear n_ws_group_add n_ws_group_poll n_sleep_ms n_yield_frame n_pack_reset n_pack_u8 n_pack_u16_le
     n_pack_u32_le n_pack_take n_byte_at`,
  ],
];
