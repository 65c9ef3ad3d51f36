/**
 * Reaches threads that never yield. V8 serves the inspector between any two instructions, so compiled code needs
 * no checks of its own to be stopped or measured. The session stays inside the process and opens no port.
 */
import type { Session } from "node:inspector";
import { createRequire } from "node:module";
import { PROBE_KEY, type Probe } from "./probe.js";
import { delay } from "./sleep.js";

/** A thread that is inside one long native call cannot answer. */
const ANSWER_MILLISECONDS = 1000;

function callOf(name: keyof Probe, values: readonly unknown[]): string {
  return `globalThis[Symbol.for("${PROBE_KEY}")]?.${name}?.(...${JSON.stringify(values)})`;
}

export class Inspection {
  readonly #threads = new Set<string>();
  readonly #waiting = new Map<number, (value: unknown) => void>();
  /** Questions that a thread did not answer in time, by thread and expression. */
  readonly #overdue = new Map<string, Promise<unknown>>();
  #session: Session | null | undefined;
  #lastId = 0;
  #last: Promise<unknown> = Promise.resolve();
  #isClosed = false;

  /** The answers of the threads that give one; none where Node was built without an inspector. */
  ask<Name extends keyof Probe>(
    name: Name,
    ...values: Parameters<Required<Probe>[Name]>
  ): Promise<ReturnType<Required<Probe>[Name]>[]> {
    const expression = callOf(name, values);
    return this.#inTurn((session, thread) => this.#evaluate(session, thread, expression)) as Promise<never[]>;
  }

  /** Terminates what each thread is doing, if it says that nobody needs it. See interrupter.ts. */
  async endNeedlessWork(): Promise<void> {
    const expression = callOf("givesUp", []);
    const endIfNeedless = async (session: Session, thread: string): Promise<void> => {
      if (await this.#evaluate(session, thread, expression))
        await Promise.race([this.#send(session, thread, "Runtime.terminateExecution"), delay(ANSWER_MILLISECONDS)]);
    };
    const isOwed = (thread: string): boolean => this.#overdue.has(`${thread} ${expression}`);
    do await this.#inTurn(endIfNeedless);
    while (!this.#isClosed && [...this.#threads].some(isOwed));
  }

  /** One matter at a time, since a termination that meets a probe would end only that. */
  #inTurn(deal: (session: Session, thread: string) => Promise<unknown>): Promise<unknown[]> {
    const answers = this.#last.then(async () => {
      const session = this.#isClosed ? null : this.#connect();
      const given = session ? await Promise.all([...this.#threads].map((thread) => deal(session, thread))) : [];
      return given.filter((value) => value !== undefined);
    });
    this.#last = answers;
    return answers;
  }

  /** A thread that is told to end during a probe ends only the probe, so this must come first. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#last;
    this.#session?.disconnect();
  }

  /**
   * A late answer serves the next time that the same is asked. Otherwise a thread that needs longer than our patience
   * to collect its garbage, as a large heap on a busy machine does, would never be heard.
   */
  async #evaluate(session: Session, sessionId: string, expression: string): Promise<unknown> {
    const question = `${sessionId} ${expression}`;
    const answer =
      this.#overdue.get(question) ??
      this.#send(session, sessionId, "Runtime.evaluate", { expression, returnByValue: true });
    const isInTime = await Promise.race([answer.then(() => true), delay(ANSWER_MILLISECONDS)]);
    if (isInTime) this.#overdue.delete(question);
    else this.#overdue.set(question, answer);
    return isInTime ? answer : undefined;
  }

  #send(session: Session, sessionId: string, method: string, params?: object): Promise<unknown> {
    const id = ++this.#lastId;
    const answer = new Promise((resolve) => this.#waiting.set(id, resolve));
    const message = JSON.stringify({ id, method, params });
    session.post("NodeWorker.sendMessageToWorker", { sessionId, message });
    return answer.finally(() => this.#waiting.delete(id));
  }

  #connect(): Session | null {
    if (this.#session !== undefined) return this.#session;
    try {
      const inspector = createRequire(import.meta.url)("node:inspector") as typeof import("node:inspector");
      const session = new inspector.Session();
      session.connect();
      session.on("NodeWorker.attachedToWorker", ({ params }) => this.#threads.add(params.sessionId));
      session.on("NodeWorker.detachedFromWorker", ({ params }) => this.#threads.delete(params.sessionId));
      session.on("NodeWorker.receivedMessageFromWorker", ({ params }) => {
        const { id, result } = JSON.parse(params.message) as { id: number; result?: { result?: { value?: unknown } } };
        this.#waiting.get(id)?.(result?.result?.value);
      });
      session.post("NodeWorker.enable", { waitForDebuggerOnStart: false });
      this.#session = session;
    } catch {
      this.#session = null;
    }
    return this.#session;
  }
}
