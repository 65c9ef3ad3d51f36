/** When a loop's data is worth packing for other threads. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { PackingCosts, savingOf } from "../../lib/par/packing-costs.js";

test("more threads save more, of the dearer of two runs", () => {
  assert.equal([savingOf(2, 8, undefined), savingOf(4, 8, 2), savingOf(4, 2, 16)], [4, 6, 12]);
});

test("a loop that has not been timed is offered whatever packing cost before", () => {
  const costs = new PackingCosts();
  costs.note("loop", 1000);
  assert.ok(costs.isRepaidBy("loop", savingOf(2, undefined, undefined)));
});

test("a loop stays on its thread while packing costs more than is saved, and other loops do not", () => {
  const costs = new PackingCosts();
  costs.note("texts", 3);
  assert.equal(
    [costs.isRepaidBy("texts", 2), costs.isRepaidBy("texts", 3), costs.isRepaidBy("numbers", 0)],
    [false, true, true],
  );
});

test("a refused loop is tried again, the sooner the closer it came", () => {
  const runsUntilRetry = (saving) => {
    const costs = new PackingCosts();
    costs.note("loop", 10);
    let runs = 0;
    for (; runs < 1000 && !costs.isRepaidBy("loop", saving); runs++) costs.fade("loop");
    return runs;
  };
  assert.equal([9, 5, 1].map(runsUntilRetry), [3, 14, 45]);
});

test.run();
