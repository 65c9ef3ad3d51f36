/** The table behind compound keys, against a `Map`. */
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { HashTable } from "../../lib/runtime/hash-table.js";

// Few different hashes, so that the same ones come and go; runs of additions and removals, so that it grows and shrinks.
const hash = fc.oneof(fc.integer({ min: -40, max: 40 }), fc.integer({ min: -(2 ** 30), max: 2 ** 30 - 1 }));
const runs = fc.array(fc.record({ adds: fc.boolean(), hashes: fc.array(hash, { maxLength: 120, size: "max" }) }));

test("it holds what a Map does, through growing and shrinking", () => {
  fc.assert(
    fc.property(runs, (steps) => {
      const [table, model] = [new HashTable(), new Map()];
      const remove = (key) => {
        for (const each of [table, model]) each.delete(key);
        assert.is(table.get(key), undefined);
        for (const [other, record] of model) assert.is(table.get(other), record);
      };
      for (const { adds, hashes } of steps) {
        for (const key of hashes) {
          const record = { key };
          if (adds) for (const each of [table, model]) each.set(key, record);
          else remove(key);
          assert.is(table.get(key), model.get(key));
        }
        assert.equal(new Set(table.values()), new Set(model.values()));
      }
      for (const key of [...model.keys()]) remove(key);
      assert.equal(table.values(), []);
    }),
    { seed: 1, numRuns: 100 },
  );
});

test.run();
