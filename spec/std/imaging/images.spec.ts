/** The PNG symbols of upstream's `imaging` and `graphics` packages. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { PNG } from "pngjs";
import Crc from "pngjs/lib/crc.js";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { passes, TIERS } from "../../support/peers.js";

const [GREY, RGB, PALETTE, GREY_ALPHA, RGBA] = [0, 2, 3, 4, 6];

function chunk(type: string, data: Iterable<number>): Buffer {
  const body = Buffer.from([...Buffer.from(type), ...data]);
  const framed = Buffer.concat([Buffer.alloc(4), body, Buffer.alloc(4)]);
  framed.writeUInt32BE(body.length - 4);
  framed.writeInt32BE(Crc.crc32(body), framed.length - 4);
  return framed;
}

/** Two pixels wide, with one row of data whatever the height. */
function png(colourType: number, depth: number, row: number[], extras: Record<string, number[]> = {}, height = 1) {
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    chunk("IHDR", [0, 0, 0, 2, 0, 0, 0, height, depth, colourType, 0, 0, 0]),
    ...Object.entries(extras).map(([type, data]) => chunk(type, data)),
    chunk("IDAT", deflateSync(Buffer.from([0, ...row]))),
    chunk("IEND", []),
  ]);
}

function saved(cwd: string, name: string) {
  const { colorType, width, data } = PNG.sync.read(readFileSync(join(cwd, name)));
  return [colorType, width, [...data]];
}

const LOADED: Record<string, [file: Buffer, pixels: string]> = {
  "grey2.png": [png(GREY, 2, [0b0111_0000]), "85 85 85 255;255 255 255 255;"],
  "grey16.png": [png(GREY, 16, [1, 255, 254, 0]), "1 1 1 255;254 254 254 255;"],
  "grey-key.png": [png(GREY, 8, [7, 9], { tRNS: [0, 9] }), "7 7 7 255;9 9 9 0;"],
  "grey-alpha.png": [png(GREY_ALPHA, 8, [7, 0, 9, 128]), "7 7 7 0;9 9 9 128;"],
  "rgb-key.png": [png(RGB, 8, [1, 2, 3, 4, 5, 6], { tRNS: [0, 1, 0, 2, 0, 3] }), "1 2 3 0;4 5 6 255;"],
  "palette.png": [png(PALETTE, 1, [0b1000_0000], { PLTE: [1, 2, 3, 4, 5, 6], tRNS: [9] }), "4 5 6 255;1 2 3 9;"],
  "rgba.png": [png(RGBA, 8, [1, 2, 3, 0, 5, 6, 7, 8]), "1 2 3 0;5 6 7 8;"],
  "rows-missing.png": [png(RGB, 8, [1, 2, 3, 4, 5, 6], {}, 2), "unreadable"],
  "empty.png": [Buffer.alloc(0), "unreadable"],
};

for (const tier of TIERS) {
  test(`imaging with alpha (${tier})`, async () => {
    const cases = Object.entries(LOADED);
    const { cwd } = await passes(
      `use expect;
      struct Dot { r: u8, g: u8, b: u8, a: u8 }
      struct Picture { name: text, width: integer, height: integer, data: vector<Dot> }
      fn load_png(path: text, image: Picture) -> boolean; #native
      fn save_png(image: const Picture, path: text) -> boolean; #native
      fn copied(path: text) -> text {
        picture = Picture {};
        if !load_png(path, picture) || !save_png(picture, "copy-{path}") { return "unreadable"; }
        [for dot in picture.data { "{dot.r} {dot.g} {dot.b} {dot.a};" }].join("")
      }
      fn main() {
        ${cases.map(([name, [, pixels]]) => `same(copied("${name}"), "${pixels}");`).join("\n")}
        println("done");
      }`,
      { files: Object.fromEntries(cases.map(([name, [file]]) => [name, file])), flags: [`--tier=${tier}`] },
    );
    assert.equal(saved(cwd, "copy-rgba.png"), [RGBA, 2, [1, 2, 3, 0, 5, 6, 7, 8]]);
    assert.equal(saved(cwd, "copy-grey2.png"), [RGB, 2, [85, 85, 85, 255, 255, 255, 255, 255]]);
  });

  test(`a canvas (${tier})`, async () => {
    const { cwd } = await passes(
      `use expect;
      fn save(path: text, width: integer, height: integer, data: const vector<integer>) -> boolean; #native "loft_save_png"
      fn main() {
        same([save("opaque.png", 1, 2, [0xFF010203, -1, 0]), save("clear.png", 2, 1, [0x80010203, 0])], "[true,true]");
        same([save("bad.png", 2, 2, [1, 2, 3]), save("bad.png", -1, -1, [1]), save("no/bad.png", 1, 1, [1])], "[false,false,false]");
        println("done");
      }`,
      { flags: [`--tier=${tier}`] },
    );
    assert.equal(saved(cwd, "opaque.png"), [RGB, 1, [1, 2, 3, 255, 255, 255, 255, 255]]);
    assert.equal(saved(cwd, "clear.png"), [RGBA, 2, [1, 2, 3, 128, 0, 0, 0, 0]]);
    assert.not.ok(existsSync(join(cwd, "bad.png")));
  });
}

test("in 2026 a picture's path starts at the program, as any other does", async () => {
  const source = `
    fn save(path: text, width: integer, height: integer, data: const vector<integer>) -> boolean; #native "loft_save_png"
    fn main() { if save("out.png", 1, 1, [-1]) && exists("out.png") { println("done"); } }`;
  const { cwd } = await passes("app/main.loft", {
    files: { "app/main.loft": source },
    env: { LOFT_JIT_EDITION: "2026" },
  });
  assert.equal(saved(cwd, "app/out.png"), [RGB, 1, [255, 255, 255, 255]]);
});

test.run();
