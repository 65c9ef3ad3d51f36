/** Carries out the libraries' operations, over one table of open resources. A request is a name and its arguments. */
import type { Service } from "../../../host/service.js";
import { encodeText } from "../../../runtime/text.js";
import { describeError, type Operations, Resources } from "./resources.js";

type Loader = (library: string, file: string) => Promise<Operations>;

export class OperationsService implements Service {
  readonly #load: Loader;
  readonly #resources = new Resources();
  /** By `library/file`. */
  readonly #loaded = new Map<string, Operations>();

  constructor(load: Loader) {
    this.#load = load;
  }

  async handle([operation, ...args]: [string, ...never[]]): Promise<unknown> {
    const [path, name] = operation.split(".");
    try {
      if (!this.#loaded.has(path)) {
        const [library, file] = path.split("/");
        this.#loaded.set(path, await this.#load(library, file));
      }
      return await (this.#loaded.get(path) as Operations)[name](this.#resources, ...args);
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
