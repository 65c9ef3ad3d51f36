import { test } from "uvu";
import * as assert from "uvu/assert";
import { command } from "../support/command.js";

const FILES = {
  "old/loft.toml": '[package]\nname = "old"\nedition = "0.8.4"\n',
  "old/src/old.loft": `
    pub struct User { id: integer, age: integer }
    pub struct Users { by_id: hash<User[id]>, by_age: sorted<User[age]> }
    pub fn enrol(users: hash<User[id]>, id: integer, age: integer) { users += [User { id: id, age: age }]; }`,
  "app/loft.toml": '[package]\nname = "app"\nedition = "2026"\n[dependencies]\nold = { path = "../old" }\n',
  "app/src/main.loft": `
    use old;
    fn show(users: Users) {
      println("{[for user in users.by_id { user.age }]} {[for user in users.by_age { user.age }]}");
    }
    fn main() {
      users = Users {};
      users.by_id += [User { id: 1, age: 10 }, User { id: 1, age: 20 }];
      show(users);
      enrol(users.by_id, 1, 30);
      show(users);
      users.by_age += [User { id: 2, age: 40 }];
      show(users);
    }`,
};

test("adding follows the edition of the code that adds, and sharing that of the struct", async () => {
  const { stdout, stderr } = await command(["run", "app/src/main.loft"], FILES);
  assert.is(stdout + stderr, "[20] [20]\n[20,30] [20,30]\n[20,30] [20,30,40]\n");
});

test.run();
