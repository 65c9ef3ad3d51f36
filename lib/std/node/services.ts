/**
 * Finds the libraries' code for the main thread by where it lies. The bundler takes in every file that fits such a
 * path, and sets each up only when it is first imported.
 */
import type { Service } from "../../host/service.js";
import { OperationsService } from "../common/node/operations.js";
import type { Operations } from "../common/node/resources.js";
import { OPERATIONS_SERVICE } from "../common/remote.js";

async function loadOperations(library: string, file: string): Promise<Operations> {
  return (await import(`../${library}/node/${file}.ts`)).OPERATIONS;
}

/** A library for which operations are not enough has a service of its own name, in its node/service.ts. */
export async function startService(name: string): Promise<Service> {
  if (name === OPERATIONS_SERVICE) return new OperationsService(loadOperations);
  return (await import(`../${name}/node/service.ts`)).createService();
}
