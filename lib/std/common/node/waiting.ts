/** Waiting on the main thread, with a time limit. */
import type { EventEmitter } from "node:events";

export const TIMED_OUT = "timed out";
/** Node takes a longer delay to mean none. */
const MAX_DELAY = 2 ** 31 - 1;

/** Without a positive time, there is no alarm. */
export function setAlarm(milliseconds: number, ring: () => void): NodeJS.Timeout | undefined {
  return milliseconds > 0 ? setTimeout(ring, Math.min(milliseconds, MAX_DELAY)) : undefined;
}

/** `cancel` runs if the time is up first. */
export function within<T>(milliseconds: number, work: Promise<T>, cancel: () => void): Promise<T> {
  return new Promise((resolve, reject) => {
    const alarm = setAlarm(milliseconds, () => {
      reject(new Error(TIMED_OUT));
      cancel();
    });
    work.then(resolve, reject).finally(() => clearTimeout(alarm));
  });
}

export function anyEvent(emitter: EventEmitter, names: readonly string[], milliseconds = 0): Promise<void> {
  let arrive = (): void => undefined;
  const forget = (): void => {
    for (const name of names) emitter.off(name, arrive);
  };
  const arrival = new Promise<void>((resolve) => {
    arrive = () => {
      forget();
      resolve();
    };
  });
  for (const name of names) emitter.on(name, arrive);
  return within(milliseconds, arrival, forget);
}

/** What has arrived for a program that takes it when it is ready. There is one taker at a time. */
export class Inbox<T> {
  #items: T[] = [];
  #wake: (() => void) | undefined;
  /** Why nothing more will come. */
  #ending: Error | undefined;

  get size(): number {
    return this.#items.length;
  }

  put(item: T): void {
    this.#items.push(item);
    this.#wake?.();
  }

  end(reason: Error): void {
    this.#ending ??= reason;
    this.#wake?.();
  }

  /** Until there is an item or an ending. */
  async wait(milliseconds = 0): Promise<void> {
    if (this.size > 0 || this.#ending) return;
    const arrival = new Promise<void>((resolve) => (this.#wake = resolve));
    await (milliseconds > 0 ? within(milliseconds, arrival, () => (this.#wake = undefined)) : arrival);
    this.#wake = undefined;
  }

  async take(milliseconds = 0): Promise<T> {
    await this.wait(milliseconds);
    if (this.size === 0) throw this.#ending;
    return this.#items.shift() as T;
  }

  drain(): T[] {
    const items = this.#items;
    this.#items = [];
    return items;
  }
}
