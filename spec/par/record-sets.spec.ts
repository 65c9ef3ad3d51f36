/** Collections that share their records still do on another thread, and when they come back from one. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { EDITIONS } from "../../lib/engine/entries/tools.js";
import { runOnThreads, threadTest } from "./threads.js";

const PROGRAM = `
struct User { id: integer, visits: integer }
struct Users { all: vector<User>, by_id: hash<User[id]> }
struct Site { users: Users }

fn site(id: integer) -> Site {
  pause();
  Site { users: Users { all: [User { id: id }] } }
}

fn visits_in_a_copy(given: Site) -> integer {
  pause();
  mine = given;
  mine.users.all[0].visits += 1;
  mine.users.by_id[mine.users.all[0].id].visits
}

fn main() {
  start_threads();
  ids = [for id in 0..12 { id }];
  sites = [for id in ids { Site { users: Users { all: [User { id: id }] } } }];
  visits = 0;
  for each in sites par(count = visits_in_a_copy(each), 2) { visits += count; }
  found = 0;
  for id in ids par(made = site(id), 2) {
    made.users.all += [User { id: 100 }];
    made.users.all[0].visits = 7;
    if len(made.users.by_id) == 2 and made.users.by_id[id].visits == 7 { found += 1; }
  }
  println("{visits} {found}");
}`;

for (const edition of EDITIONS)
  threadTest(`in inputs and results [${edition}]`, () =>
    assert.is(runOnThreads(PROGRAM, [`--edition=${edition}`]).stdout, "12 12\n"),
  );

test.run();
