import { receiveMessageOnPort } from "node:worker_threads";
import type { CallAnswer, CallLine, CallRequest } from "../calls.js";
import { LIBRARY_SERVICES } from "./libraries.js";
import { LOGGING_SERVICES } from "./logging.js";
import type { Service } from "./service.js";

const SERVICES = { ...LOGGING_SERVICES, ...LIBRARY_SERVICES };

/** Answers one line's calls. The result closes the services, after any requests that are still waiting. */
export function serveCalls({ port, answers }: CallLine): () => Promise<void> {
  const started = new Map<string, Promise<Service>>();
  const serve = async ({ service, request, wantsAnswer }: CallRequest): Promise<void> => {
    let answer: CallAnswer;
    try {
      if (!started.has(service)) started.set(service, SERVICES[service]());
      answer = { value: await (await (started.get(service) as Promise<Service>)).handle(request as never) };
    } catch (error) {
      answer = { bug: error instanceof Error ? (error.stack ?? error.message) : String(error) };
    }
    if (!wantsAnswer) return;
    port.postMessage(answer);
    Atomics.add(answers, 0, 1);
    Atomics.notify(answers, 0);
  };
  port.on("message", serve);
  return async () => {
    for (let waiting = receiveMessageOnPort(port); waiting; waiting = receiveMessageOnPort(port))
      void serve(waiting.message);
    await Promise.allSettled([...started.values()].map(async (service) => (await service).close?.()));
    port.close();
  };
}
