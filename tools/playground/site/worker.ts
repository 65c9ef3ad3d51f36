/** The engine. One such worker answers the editor's questions; each run and each lane gets another. */
import {
  browserHost,
  browserLaneEnd,
  browserLanes,
  type LaneMemory,
  runLane,
} from "../../../lib/engine/entries/playground-worker.js";
import {
  compile,
  decodeText,
  formatSource,
  type Host,
  LoftError,
  Program,
  renderFailure,
  SILENT,
  StartError,
  type Tier,
} from "../../../lib/engine/entries/tools.js";
import {
  type Ending,
  FILE,
  type FromRun,
  type Output,
  type Questions,
  type Source,
  type ToWorker,
} from "./messages.js";

declare const BUILT_INS: Readonly<Record<string, string>>;

/** Up to this many prints are sent one by one, so that none waits behind a long computation. */
const PROMPT_PRINTS = 10_000;
const BATCH_MILLISECONDS = 50;
const MAX_OUTPUT = 500_000;

const quietHost = (): Host => browserHost({ ...SILENT, builtIns: BUILT_INS });

function tell(message: FromRun, transfer: Transferable[] = []): void {
  postMessage(message, { transfer });
}

/** Keeps a program that prints without end from flooding the page. */
class Printer {
  #prints = 0;
  #length = 0;
  #pending = "";
  #sentAt = 0;

  print(text: string): void {
    if (this.#length > MAX_OUTPUT) return;
    this.#pending += text.slice(0, MAX_OUTPUT - this.#length);
    this.#length += text.length;
    if (this.#length > MAX_OUTPUT) this.say("note", "\nThe rest of the output is not shown.\n");
    else if (++this.#prints <= PROMPT_PRINTS || performance.now() - this.#sentAt > BATCH_MILLISECONDS) this.flush();
  }

  say(stream: Output["stream"], text: string): void {
    this.flush();
    tell({ kind: "output", stream, text });
  }

  flush(): void {
    if (this.#pending) tell({ kind: "output", stream: "out", text: this.#pending });
    [this.#pending, this.#sentAt] = ["", performance.now()];
  }
}

/** The page starts the lane, since a worker that never yields cannot. */
function startLane(memory: LaneMemory): MessagePort {
  const { port1, port2 } = new MessageChannel();
  tell({ kind: "lane", port: port2, memory }, [port2]);
  return port1;
}

function programOf({ text, edition }: Source): Program {
  return new Program(compile(FILE, text, { host: quietHost(), edition }), quietHost);
}

async function run(source: Source, tier: Tier, printer: Printer): Promise<Ending> {
  const lanes = crossOriginIsolated ? browserLanes(navigator.hardwareConcurrency, startLane) : undefined;
  const host = browserHost({
    write: (bytes) => printer.print(decodeText(bytes)),
    writeError: (message) => printer.say("error", message),
    lanes,
    builtIns: BUILT_INS,
  });
  const { machine, failure } = await programOf(source).execute({ host, tier });
  const milliseconds = host.elapsed() - machine.runtime.startedAt;
  if (failure) printer.say("error", renderFailure(failure, false));
  const stats = machine.parallelism?.runner.stats;
  const par = stats?.loops ? { hasThreads: lanes !== undefined, ...stats } : undefined;
  return { kind: "end", outcome: failure ? "failed" : "finished", milliseconds, par };
}

async function answer(question: keyof Questions, source: Source): Promise<Questions[keyof Questions]> {
  if (question === "format") {
    const formatted = formatSource(FILE, source.text, source.edition);
    return "text" in formatted ? formatted.text : undefined;
  }
  const program = programOf(source);
  if (question !== "diagnostics") return program.ok ? program.dump(question) : undefined;
  return program.diagnostics.filter(({ file, severity }) => file === FILE && (program.ok || severity === "error"));
}

function explain(error: unknown): string {
  if (error instanceof LoftError) return `${error.message}\n`;
  return `${error instanceof StartError ? "error" : "internal error"}: ${(error as Error).message}\n`;
}

addEventListener("message", async ({ data }: MessageEvent<ToWorker>) => {
  if (data.kind === "lane") runLane(browserLaneEnd(data.port, data.memory), quietHost).catch(reportError);
  else if (data.kind === "ask")
    data.reply.postMessage(
      await answer(data.question, data.source).then(
        (value) => ({ value }),
        (error) => ({ problem: explain(error) }),
      ),
    );
  else {
    const printer = new Printer();
    const ending = await run(data.source, data.tier, printer).catch((error): Ending => {
      printer.say("error", explain(error));
      return { kind: "end", outcome: error instanceof LoftError ? "refused" : "failed", milliseconds: 0 };
    });
    printer.flush();
    tell(ending);
  }
});
