import type { Operations, Resource } from "../../common/node/resources.js";
import { setAlarm } from "../../common/node/waiting.js";

export const OPERATIONS: Operations = {
  /** The alarm is a resource, so that it does not outlive a program that is stopped. */
  async sleep(resources, milliseconds: number) {
    let handle = 0;
    await new Promise<void>((wake) => {
      const alarm = setAlarm(milliseconds, wake);
      const sleeper: Resource = { close: () => clearTimeout(alarm) };
      handle = resources.add(sleeper);
    });
    resources.forget(handle);
  },
};
