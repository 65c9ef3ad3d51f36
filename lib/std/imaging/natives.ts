/** PNG files, for upstream's `imaging` and `graphics` packages. Pixels cross to the host as red, green, blue and alpha. */
import { type Integer, lowBits, saturated } from "../../runtime/integer.js";
import type { Layout } from "../../runtime/layout.js";
import type { LoftRecord } from "../../runtime/shape.js";
import { loadInteger, type Vector } from "../../runtime/vector.js";
import type { Native, Natives } from "../common/native.js";
import { ask, askOrFail } from "../common/remote.js";
import type { Runtime } from "../common/runtime.js";
import { bySignature } from "../common/signatures.js";
import { readFile, writeFile } from "../common/whole-files.js";

const CHANNELS = ["r", "g", "b", "a"];
const OPAQUE = 255;

function propertiesOf({ shape }: Layout): Record<string, string> {
  return Object.fromEntries(shape.variants[0].fields.map(({ name, slot }) => [name, slot.property]));
}

/** `channels` are the properties of a pixel. The earlier releases of `imaging` have no alpha. */
function imageLayout(image: Layout): { fields: Record<string, string>; data: Layout; channels: string[] } {
  const data = image.slots.find(({ shape }) => shape.kind === "vector") as Layout;
  const properties = propertiesOf(data.element);
  return { fields: propertiesOf(image), data, channels: CHANNELS.flatMap((name) => properties[name] ?? []) };
}

const loadImage: Native = ({ runtime, parameters }) => {
  const { fields, data, channels } = imageLayout(parameters[1]);
  return (path: string, image: LoftRecord) => {
    const file = readFile(runtime, path);
    const decoded = file && ask(runtime, "imaging/png.decode", file);
    if (!decoded || decoded.error) return false;
    const pixels = decoded.pixels as Uint8Array;
    const vector = data.create(pixels.length / 4) as Vector;
    const pixel = new data.element.Record(...channels.map(() => 0)) as LoftRecord;
    for (let at = 0; at < pixels.length; at += 4) {
      for (let channel = 0; channel < channels.length; channel++) pixel[channels[channel]] = pixels[at + channel];
      vector.push(pixel);
    }
    image[fields.name] = path.split(/[/\\]/).at(-1);
    image[fields.width] = decoded.width;
    image[fields.height] = decoded.height;
    (image[fields.data] as Vector).takeOver(vector);
    return true;
  };
};

interface Picture {
  readonly width: number;
  readonly height: number;
  readonly data: Vector;
  /** Fills four bytes for each of the first elements of `data`. */
  fill(pixels: Uint8Array, data: Vector): void;
}

function fillFromCanvas(pixels: Uint8Array, data: Vector): void {
  const words = new DataView(pixels.buffer);
  for (let position = 0, count = pixels.length / 4; position < count; position++) {
    // 0xAARRGGBB.
    const colour = lowBits(loadInteger(data, position));
    words.setInt32(4 * position, (colour << 8) | (colour >>> 24));
  }
}

function save(runtime: Runtime, path: string, { width, height, data, fill }: Picture, askHost = ask): boolean {
  if (width <= 0 || height <= 0 || data.length < width * height) return false;
  const pixels = new Uint8Array(width * height * 4);
  fill(pixels, data);
  const { file } = askHost(runtime, "imaging/png.encode", width, height, pixels);
  return file !== undefined && writeFile(runtime, path, file as Uint8Array);
}

const saveImage: Native = ({ runtime, parameters }) => {
  const { fields, channels } = imageLayout(parameters[0]);
  const fill = (pixels: Uint8Array, data: Vector): void => {
    for (let at = 0; at < pixels.length; at += 4) {
      const pixel = data.at(at / 4) as LoftRecord;
      for (let channel = 0; channel < 4; channel++)
        pixels[at + channel] = channel < channels.length ? (pixel[channels[channel]] as number) : OPAQUE;
    }
  };
  return (image: LoftRecord, path: string) => {
    const [width, height] = [fields.width, fields.height].map((property) => saturated(image[property] as Integer));
    return save(runtime, path, { width, height, data: image[fields.data] as Vector, fill });
  };
};

const saveCanvas: Native =
  ({ runtime }) =>
  (path: string, width: Integer, height: Integer, data: Vector) =>
    save(
      runtime,
      path,
      {
        width: saturated(width),
        height: saturated(height),
        data,
        fill: fillFromCanvas,
      },
      askOrFail,
    );

export const NATIVES: Natives = {
  n_load_png: loadImage,
  n_save_png: saveImage,
  ...bySignature({ "loft_save_png(text, integer, integer, vector<integer>) -> boolean": saveCanvas }),
};
