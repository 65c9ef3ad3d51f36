import { inflateSync } from "node:zlib";
import { PNG, type PNGWithMetadata } from "pngjs";
import type { Operations } from "../../common/node/resources.js";

const OPAQUE = 255;
const [RGB, RGBA] = [2, 6] as const;
/** By the colour type. */
const SAMPLES_PER_PIXEL: Readonly<Record<number, number>> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };
const SIGNATURE_BYTES = 8;
/** The one filter that is written. Trying all five for each row takes most of the time, for a slightly smaller file. */
const LEFT_NEIGHBOUR = 1;

/** Given fewer rows than the header states, pngjs would fill the rest with whatever was in memory. */
function requireAllRows(file: Buffer): void {
  const chunks: { type: string; data: Buffer }[] = [];
  // A chunk is a length, a type, the data and a checksum.
  for (let at = SIGNATURE_BYTES; chunks.at(-1)?.type !== "IEND"; ) {
    const end = at + 8 + file.readUInt32BE(at);
    chunks.push({ type: file.toString("latin1", at + 4, at + 8), data: file.subarray(at + 8, end) });
    at = end + 4;
  }
  const header = chunks[0].data;
  const [width, height, depth, colourType] = [header.readUInt32BE(0), header.readUInt32BE(4), header[8], header[9]];
  const rowBytes = 1 + Math.ceil((width * depth * SAMPLES_PER_PIXEL[colourType]) / 8);
  const rows = inflateSync(Buffer.concat(chunks.filter(({ type }) => type === "IDAT").map(({ data }) => data)));
  if (rows.length < height * rowBytes) throw new Error("the image is cut short");
}

/** `transColor` is the one grey or colour that a file without alpha may call transparent. */
type Decoded = PNGWithMetadata & { readonly transColor?: readonly number[] };

function toEightBits({ data, depth, palette, transColor }: Decoded): Uint8Array {
  // pngjs blackens the transparent colour.
  if (transColor)
    for (let at = 0; at < data.length; at++)
      if (at % 4 < 3 && data[at | 3] === 0) data[at] = transColor[(at % 4) % transColor.length];
  if (palette || depth === 8) return data;
  return Uint8Array.from(data, (sample) => (depth === 16 ? sample >> 8 : (sample * 255) / (2 ** depth - 1)));
}

function hasAlpha(pixels: Uint8Array): boolean {
  for (let at = 3; at < pixels.length; at += 4) if (pixels[at] !== OPAQUE) return true;
  return false;
}

function withoutAlpha(pixels: Uint8Array): Uint8Array {
  const colours = new Uint8Array((pixels.length / 4) * 3);
  for (let from = 0, to = 0; from < pixels.length; from += 4, to += 3) {
    colours[to] = pixels[from];
    colours[to + 1] = pixels[from + 1];
    colours[to + 2] = pixels[from + 2];
  }
  return colours;
}

/** Pixels are four bytes each: red, green, blue and alpha. */
export const OPERATIONS: Operations = {
  decode(_, bytes: Uint8Array) {
    const file = Buffer.from(bytes);
    requireAllRows(file);
    const image = PNG.sync.read(file, { skipRescale: true });
    return { width: image.width, height: image.height, pixels: toEightBits(image) };
  },
  /** The file has an alpha channel only if some pixel needs it. */
  encode(_, width: number, height: number, pixels: Uint8Array) {
    const [colorType, bytes] = hasAlpha(pixels) ? [RGBA, pixels] : [RGB, withoutAlpha(pixels)];
    const image = { width, height, data: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length) } as PNG;
    return { file: PNG.sync.write(image, { colorType, inputColorType: colorType, filterType: LEFT_NEIGHBOUR }) };
  },
};
