/** The page's side of the workers. */
import type { Tier } from "../../../lib/engine/entries/tools.js";
import type { Ending, FromRun, Output, Questions, Source, ToWorker } from "./messages.js";

const WORKER = "worker.js";
let adviser: Worker | undefined;

export function ask<Question extends keyof Questions>(
  question: Question,
  source: Source,
): Promise<Questions[Question]> {
  const { port1, port2 } = new MessageChannel();
  adviser ??= new Worker(WORKER);
  adviser.postMessage({ kind: "ask", question, source, reply: port2 } satisfies ToWorker, [port2]);
  return new Promise((resolve, reject) => {
    port1.onmessage = ({ data }: MessageEvent<{ value: Questions[Question]; problem?: string }>) => {
      port1.close();
      if (data.problem === undefined) resolve(data.value);
      else reject(new Error(data.problem));
    };
  });
}

/** Runs a program in workers of its own. They end with it, or when `signal` says stop. */
export function run(source: Source, tier: Tier, show: (output: Output) => void, signal: AbortSignal): Promise<Ending> {
  const workers: Worker[] = [];
  const startedAt = performance.now();
  return new Promise((resolve) => {
    const end = (ending: Ending): void => {
      for (const worker of workers) {
        worker.onmessage = worker.onerror = null;
        worker.terminate();
      }
      resolve(ending);
    };
    const cut = (outcome: Ending["outcome"]): void =>
      end({ kind: "end", outcome, milliseconds: performance.now() - startedAt });
    const start = (message: ToWorker, transfer: Transferable[]): void => {
      const worker = new Worker(WORKER);
      workers.push(worker);
      worker.onmessage = ({ data }: MessageEvent<FromRun>) => {
        if (data.kind === "lane") start(data, [data.port]);
        else if (data.kind === "output") show(data);
        else end(data);
      };
      worker.onerror = ({ message }) => {
        show({ kind: "output", stream: "error", text: `error: ${message ?? "the engine could not be loaded"}\n` });
        cut("failed");
      };
      worker.postMessage(message, transfer);
    };
    signal.addEventListener("abort", () => cut("stopped"));
    start({ kind: "run", source, tier }, []);
  });
}
