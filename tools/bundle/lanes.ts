/** Stands in for piscina in a program's bundle: piscina starts its threads from a file of its own, which is not there. */
import { EventEmitter } from "node:events";
import { type ResourceLimits, type TransferListItem, Worker } from "node:worker_threads";

interface Options {
  readonly filename: string;
  readonly resourceLimits?: ResourceLimits;
}

export class Piscina extends EventEmitter {
  readonly #options: Options;

  constructor(options: Options) {
    super();
    this.#options = options;
  }

  /** A lane's task never returns, so each has a thread to itself. */
  run(task: unknown, { transferList }: { transferList: TransferListItem[] }): Promise<void> {
    const worker = new Worker(this.#options.filename, { resourceLimits: this.#options.resourceLimits });
    worker.postMessage(task, transferList);
    return new Promise((resolve, reject) => worker.on("error", reject).on("exit", () => resolve()));
  }
}
