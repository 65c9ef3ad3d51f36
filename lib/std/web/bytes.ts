/** The `web` package's way to build and read binary messages, which travel in texts that need not be UTF-8. */
import { type Integer, lowBits, saturated } from "../../runtime/integer.js";
import type { Native, Natives } from "../common/native.js";
import { bySignature } from "../common/signatures.js";
import { withState } from "../common/state.js";

const native = withState(() => ({ bytes: "" }));

/** The lowest bytes of an integer, lowest first. */
function packing(width: number): Native {
  return native((packed, _, value: Integer) => {
    for (let byte = 0; byte < width; byte++) packed.bytes += String.fromCharCode((lowBits(value) >>> (8 * byte)) & 255);
  });
}

export const NATIVES: Natives = bySignature({
  "n_pack_reset()": native((packed) => {
    packed.bytes = "";
  }),
  "n_pack_u8(integer)": packing(1),
  "n_pack_u16_le(integer)": packing(2),
  "n_pack_u32_le(integer)": packing(4),
  "n_pack_take() -> text": native((packed) => {
    const { bytes } = packed;
    packed.bytes = "";
    return bytes;
  }),
  "n_byte_at(integer, text) -> integer": () => (index: Integer, text: string) => {
    const offset = saturated(index);
    return offset >= 0 && offset < text.length ? text.charCodeAt(offset) : -1;
  },
});
