/** The host's half of the `use` libraries. A request is an operation's name, as `group.name`, and its arguments. */
import { encodeText } from "../../../../runtime/text.js";
import type { Service } from "../service.js";
import { describeError, type Operations, Resources } from "./resources.js";

const GROUPS: Readonly<Record<string, () => Promise<{ readonly OPERATIONS: Operations }>>> = {
  resource: () => import("./resources.js"),
  stream: () => import("./streams.js"),
  net: () => import("./net.js"),
  server: () => import("./server.js"),
  client: () => import("./client.js"),
  websocket: () => import("./websocket.js"),
  session: () => import("./session.js"),
  clock: () => import("./clock.js"),
  cookies: () => import("./cookies.js"),
  multipart: () => import("./multipart.js"),
  postgres: () => import("./postgres.js"),
  png: () => import("./png.js"),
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
