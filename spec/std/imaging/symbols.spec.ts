import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PNG } from "pngjs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { passes, TIERS } from "../../support/peers.js";

for (const tier of TIERS)
  test(`imaging (${tier})`, async () => {
    const withAlpha = PNG.sync.write({ width: 2, height: 1, data: Buffer.from([1, 2, 3, 9, 255, 254, 0, 255]) });
    const { cwd } = await passes(
      `use expect;
      struct Dot { r: u8, g: u8, b: u8 }
      struct Picture { name: text, width: integer, height: integer, data: vector<Dot> }
      fn load(path: text, image: Picture) -> boolean; #native "n_load_png"
      fn save(image: const Picture, path: text) -> boolean; #native "n_save_png"
      fn main() {
        picture = Picture {};
        same("{load("art/bad.png", picture)} {load("none.png", picture)} {save(picture, "empty.png")}", "false false false");
        same("{load("art/in.png", picture)} {picture.name} {picture.width} {picture.height} {picture.data[1].r}", "true in.png 2 1 255");
        picture.data[0].g = 77;
        same("{save(picture, "out.png")} {save(picture, "none/out.png")}", "true false");
        println("done");
      }`,
      { files: { "art/in.png": withAlpha, "art/bad.png": withAlpha.subarray(0, 40) }, flags: [`--tier=${tier}`] },
    );
    assert.equal([...PNG.sync.read(readFileSync(join(cwd, "out.png"))).data], [1, 77, 3, 255, 255, 254, 0, 255]);
  });

test.run();
