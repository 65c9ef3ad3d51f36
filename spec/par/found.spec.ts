/** Faults that the fuzzer found and that need real threads. The others are under language/found. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { runProgram } from "../support/cli.js";

test("a par worker may read only the first of two collections that share their records", () => {
  const { status, stdout } = runProgram(`struct Entry { id: integer }
    struct Table { ordered: sorted<Entry[id]>, hashed: hash<Entry[id]> }
    fn look_up(n: integer, table: Table) -> integer {
      until = ticks() + 8000;
      while ticks() < until { }
      table.ordered[n % 2].id ?? 0
    }
    fn main() {
      table = Table { ordered: [Entry { id: 1 }] };
      total = 0;
      for n in 0..100 par(found = look_up(n, table), 2) { total += found; }
      print("{total}");
    }`);
  assert.equal([status, stdout], [0, "50"]);
});

test.run();
