/** What a hash keeps its records in, against a `Map`; and its key order, against sorting afresh. */
import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { HashOrder } from "../../lib/runtime/hash-order.js";
import { HashTable } from "../../lib/runtime/hash-table.js";
import { KeyMap } from "../../lib/runtime/key-map.js";
import { runs } from "../support/arbitrary.js";

// Few different hashes, so that the same ones come and go; runs of additions and removals, so that it grows and shrinks.
const hash = fc.oneof(fc.integer({ min: -40, max: 40 }), fc.integer({ min: -(2 ** 30), max: 2 ** 30 - 1 }));
const changes = fc.array(fc.record({ adds: fc.boolean(), hashes: fc.array(hash, { maxLength: 120, size: "max" }) }));

for (const Table of [HashTable, KeyMap]) {
  test(`a ${Table.name} holds what a Map does, through growing and shrinking`, () => {
    const property = fc.property(changes, (steps) => {
      const [table, model] = [new Table(), new Map()];
      const remove = (key) => {
        // A KeyMap may only be asked to delete a key that it has.
        if (model.delete(key) || Table === HashTable) table.delete(key);
        assert.is(table.get(key), undefined);
        for (const [other, record] of model) assert.is(table.get(other), record);
      };
      for (const { adds, hashes } of steps) {
        for (const key of hashes) {
          const record = { key };
          if (adds) table[model.has(key) ? "replace" : "add"](key, record);
          if (adds) model.set(key, record);
          else remove(key);
          assert.is(table.get(key), model.get(key));
        }
        deepStrictEqual(new Set(table.values()), new Set(model.values()));
      }
      for (const key of [...model.keys()]) remove(key);
      assert.equal(table.values(), []);
    });
    fc.assert(property, runs(100));
  });
}

test("each walk gives the records that there were when it began, by key and then by age", () => {
  // Coarse sketches, so that some comparisons need the keys.
  const layout = { keyOf: ({ key }) => key, sketchKey: (key) => key >> 2, compareKeys: (a, b) => a - b };
  const key = fc.integer({ min: 0, max: 60 });
  const step = fc.tuple(fc.constantFrom("add", "add", "remove", "walk"), key);
  const property = fc.property(fc.array(key, { size: "large" }), fc.array(step, { size: "large" }), (keys, steps) => {
    let serial = 0;
    const records = keys.map((each) => ({ key: each, serial: serial++ }));
    let order = new HashOrder(layout, [...records]);
    const walks = [];
    for (const [what, number] of steps) {
      let isUsable = true;
      if (what === "walk") walks.push([order.walk(), records.toSorted((a, b) => a.key - b.key)]);
      else if (what === "add") isUsable = order.noteAdded(records[records.push({ key: number, serial: serial++ }) - 1]);
      else if (records.length > 0) isUsable = order.noteRemoved(records.splice(number % records.length, 1)[0]);
      if (!isUsable) order = new HashOrder(layout, [...records]);
    }
    for (const [next, expected] of walks)
      deepStrictEqual([...expected.map(() => next()), next()], [...expected, undefined]);
  });
  fc.assert(property, runs(200));
});

test.run();
