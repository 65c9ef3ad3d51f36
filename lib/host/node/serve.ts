/** The main thread's end of the channel in calls.ts. */
import { receiveMessageOnPort } from "node:worker_threads";
import type { Service } from "../service.js";
import type { CallAnswer, CallChannel, CallRequest } from "./calls.js";

export interface RunningServices {
  /** Whether some service takes a signal upon itself. */
  interrupt(): boolean;
  /** Closes the services, after any requests that are still waiting. */
  close(): Promise<void>;
}

/** Answers one channel's calls. A service is started at its first request. */
export function serveCalls(
  { port, answers }: CallChannel,
  startService: (name: string) => Promise<Service>,
): RunningServices {
  const running = new Set<Service>();
  const started = new Map<string, Promise<Service>>();
  const serve = async ({ service, request, wantsAnswer }: CallRequest): Promise<void> => {
    let answer: CallAnswer;
    try {
      if (!started.has(service)) started.set(service, startService(service));
      const ready = await (started.get(service) as Promise<Service>);
      running.add(ready);
      answer = { value: await ready.handle(request as never) };
    } catch (error) {
      answer = { bug: error instanceof Error ? (error.stack ?? error.message) : String(error) };
    }
    if (!wantsAnswer) return;
    port.postMessage(answer);
    Atomics.add(answers, 0, 1);
    Atomics.notify(answers, 0);
  };
  port.on("message", serve);
  const close = async (): Promise<void> => {
    for (let waiting = receiveMessageOnPort(port); waiting; waiting = receiveMessageOnPort(port))
      void serve(waiting.message);
    await Promise.allSettled([...started.values()].map(async (service) => (await service).close?.()));
    port.close();
  };
  return { close, interrupt: () => [...running].filter((service) => service.interrupt?.()).length > 0 };
}
