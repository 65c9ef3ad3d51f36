import { test } from "uvu";
import { evaluates, prints } from "../../support/prints.js";

/** The generator of L'Ecuyer, "Efficient and portable combined random number generators" (1988), less one. */
function* combined(first: bigint, second: bigint): Generator<bigint, never> {
  for (let [s1, s2] = [first, second]; ; ) {
    [s1, s2] = [(s1 * 40014n) % 2147483563n, (s2 * 40692n) % 2147483399n];
    yield (s1 - s2 < 1n ? s1 - s2 + 2147483562n : s1 - s2) - 1n;
  }
}

test("a stream follows the published generator, whatever else draws", () => {
  const numbers = combined(12345n, 67890n);
  const next = () => numbers.next().value;
  const lines = Array.from({ length: 50 }, () => `${(next() % 11n) - 5n} ${next()} ${next() - (2n ** 63n - 1n)}`);
  const order = [0, 1, 2, 3, 4, 5];
  for (let last = 5; last > 0; last--) {
    const other = Number(next() % BigInt(last + 1));
    [order[last], order[other]] = [order[other], order[last]];
  }
  return prints(
    `use random;
    fn main() {
      stream = RandStream { s1: 12345, s2: 67890 };
      for _ in 0..50 {
        rand(1, 6);
        stream.get(6, 1);
        println("{stream.get(-5, 5)} {stream.get(0, 1 << 40)} {stream.get(-9223372036854775807, 9223372036854775807)}");
      }
      println("{stream.indices(6)} {stream.indices(1)} {stream.indices(0)} {stream.indices(-2)} {stream.get(0, 1 << 40)}");
    }`,
    [...lines, `[${order}] [0] [] [] ${next()}`],
  );
});

test("a seed gives the state that upstream's package gives", () =>
  evaluates('use random;\nfn state(seed: integer) -> text { stream = seed_stream(seed); "{stream.s1} {stream.s2}" }', [
    ["state(0)", "1 40015"],
    ["state(7)", "8 320120"],
    ["state(-7)", "8 320120"],
    ["state(2147483562)", "1 40179"],
    ["seed_stream(1).get(2, 1) == null", "true"],
  ]));

test("rand_below takes one number of rand's sequence, even for an empty range", () =>
  prints(
    `use random;
    fn main() {
      rand_seed(9);
      below = "{rand_below(1000000)} {rand_below(0)} {rand_below(-3)} {rand_below(1000000)}";
      rand_seed(9);
      ranged = "{rand(0, 999999)} {rand(0, 0)} {rand(0, 0)} {rand(0, 999999)}";
      println("{below == ranged}");
    }`,
    ["true"],
  ));

test("a program may have its own functions and types of the libraries' names", () =>
  prints(
    `use random;
    use crypto;
    struct RandStream { seed: integer }
    fn get(items: vector<integer>) -> integer { len(items) }
    fn seed_stream() -> RandStream { RandStream { seed: 3 } }
    fn random_bytes() -> integer { rand(4, 4) }
    fn main() { indices = [1, 2]; println("{get(indices)} {seed_stream().seed} {random_bytes()} {sha256("")[0..2]}"); }`,
    ["2 3 4 e3"],
  ));

test.run();
