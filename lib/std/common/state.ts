import type { Native } from "./native.js";
import type { Runtime } from "./runtime.js";

export type Stateful<State> = <Args extends unknown[]>(
  act: (state: State, runtime: Runtime, ...args: Args) => unknown,
) => Native;

/** Makes natives that share what `make` gives, once for each program. */
export function withState<State>(make: () => State): Stateful<State> {
  return (act) =>
    ({ runtime }) =>
    (...args: never) =>
      act(runtime.state(make), runtime, ...args);
}
