/** The host's half of the `use` libraries. A request is an operation's name, as `group.name`, and its arguments. */

import type { Service } from "../../host/service.js";
import { encodeText } from "../../runtime/text.js";
import { describeError, type Operations, Resources } from "../common/node/resources.js";

const GROUPS: Readonly<Record<string, () => Promise<{ readonly OPERATIONS: Operations }>>> = {
  resource: () => import("../common/node/resources.js"),
  stream: () => import("../common/node/streams.js"),
  net: () => import("../net/node/net.js"),
  server: () => import("../http/node/server.js"),
  client: () => import("../http/node/client.js"),
  websocket: () => import("../http/node/websocket.js"),
  session: () => import("../web/node/session.js"),
  clock: () => import("../web/node/clock.js"),
  cookies: () => import("../http/node/cookies.js"),
  multipart: () => import("../http/node/multipart.js"),
  postgres: () => import("../postgres/node/postgres.js"),
  png: () => import("../imaging/node/png.js"),
};

export class LibraryService implements Service {
  readonly #resources = new Resources();
  readonly #loaded = new Map<string, Operations>();

  async handle([operation, ...args]: [string, ...never[]]): Promise<unknown> {
    const [group, name] = operation.split(".");
    try {
      if (!this.#loaded.has(group)) this.#loaded.set(group, (await GROUPS[group]()).OPERATIONS);
      return await (this.#loaded.get(group) as Operations)[name](this.#resources, ...args);
    } catch (error) {
      return { error: encodeText(describeError(error)) };
    }
  }

  interrupt(): boolean {
    return this.#resources.interrupt();
  }

  close(): Promise<void> {
    return this.#resources.closeAll();
  }
}
