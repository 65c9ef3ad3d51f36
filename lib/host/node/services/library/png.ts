import { PNG } from "pngjs";
import type { Operations } from "./resources.js";

/** Pixels are three bytes each: red, green and blue. */
export const OPERATIONS: Operations = {
  decode(_, file: Uint8Array) {
    const { width, height, data } = PNG.sync.read(Buffer.from(file));
    const pixels = new Uint8Array(width * height * 3);
    for (let at = 0; at < pixels.length; at++) pixels[at] = data[at + Math.floor(at / 3)];
    return { width, height, pixels };
  },
  encode(_, width: number, height: number, pixels: Uint8Array) {
    const image = { width, height, data: Buffer.from(pixels) } as PNG;
    return { file: PNG.sync.write(image, { colorType: 2, inputColorType: 2, inputHasAlpha: false }) };
  },
};
