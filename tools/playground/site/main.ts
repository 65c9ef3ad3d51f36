import { NEWEST_EDITION } from "../../../lib/engine/entries/playground-page.js";
import type { Edition, Tier } from "../../../lib/engine/entries/tools.js";
import { loadDraft, saveDraft } from "./draft.js";
import { Editor } from "./editor.js";
import { ask, run } from "./engine.js";
import type { Ending, Output, Source } from "./messages.js";
import { drawChart, duration, element, OutputPanel, Tabs } from "./panels.js";
import { fragmentOf, sourceOf } from "./share.js";

/** By title, in the order of the menu. */
declare const EXAMPLES: Readonly<Record<string, string>>;

const NO_THREADS = crossOriginIsolated
  ? "this browser cannot share growing memory"
  : "this page is not cross-origin isolated";

const examples = element<HTMLSelectElement>("examples");
const editions = element<HTMLSelectElement>("edition");
const output = new OutputPanel();
const tabs = new Tabs(() => void showListing());
const editor = new Editor(element("editor"), onEdit);
let running: AbortController | undefined;
let listingTimer: ReturnType<typeof setTimeout> | undefined;

function say(message: string, kind = "plain"): void {
  Object.assign(element("status"), { textContent: message, className: kind });
}

function onEdit(): void {
  const { source } = editor;
  saveDraft(source);
  editions.value = source.edition;
  // The link no longer says what is in the editor, and a reload must not bring it back over the draft.
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
  examples.value = Object.keys(EXAMPLES).find((title) => EXAMPLES[title] === source.text) ?? "";
  clearTimeout(listingTimer);
  listingTimer = setTimeout(showListing, 400);
}

async function showListing(): Promise<void> {
  const form = tabs.current;
  if (form !== "ir" && form !== "quick" && form !== "js") return;
  const listing = await ask(form, editor.source).catch(({ message }: Error) => message);
  element(form).textContent = listing ?? "The program has errors.";
}

function report({ outcome, milliseconds, par }: Ending): void {
  const time = duration(milliseconds);
  const summary = {
    finished: `Finished in ${time}.`,
    failed: "The program failed.",
    refused: "The program has errors.",
    stopped: `Stopped after ${time}.`,
  }[outcome];
  const threads = par?.hasThreads
    ? ` par: other threads did ${par.laneElements} of ${par.elements} elements.`
    : ` par ran in sequence: ${NO_THREADS}.`;
  say(summary + (par ? threads : ""), outcome);
}

/** Stops whatever is running, and does `work` with the Stop button ready. */
async function start(work: (source: Source, signal: AbortSignal) => Promise<Ending>): Promise<void> {
  running?.abort();
  const own = new AbortController();
  const stop = element<HTMLButtonElement>("stop");
  running = own;
  stop.disabled = false;
  output.clear();
  say("Running…", "running");
  const ending = await work(editor.source, own.signal);
  if (running !== own) return;
  running = undefined;
  if (document.activeElement === stop) element("run").focus();
  stop.disabled = true;
  output.flush();
  report(ending);
}

function runProgram(): Promise<void> {
  tabs.select("output");
  return start((source, signal) => run(source, element<HTMLSelectElement>("tier").value as Tier, output.show, signal));
}

/** The JIT goes first, so that there is something to see while the interpreter works. */
async function compare(source: Source, signal: AbortSignal): Promise<Ending> {
  const printed = { auto: "", quick: "", interp: "" };
  const measure = (tier: keyof typeof printed): Promise<Ending> => {
    const note = (each: Output): void => {
      if (each.stream === "out") printed[tier] += each.text;
      if (tier === "auto") output.show(each);
    };
    return run(source, tier, note, signal);
  };
  drawChart({ auto: "running…", quick: "waiting", interp: "waiting" }, "");
  const auto = await measure("auto");
  if (auto.outcome !== "finished") {
    drawChart({ auto: "", quick: "", interp: "" }, "");
    if (auto.outcome !== "stopped") tabs.select("output");
    return auto;
  }
  drawChart({ auto, quick: "running…", interp: "waiting" }, "");
  const quick = await measure("quick");
  if (quick.outcome !== "finished") {
    drawChart({ auto, quick, interp: "" }, "");
    return quick;
  }
  drawChart({ auto, quick, interp: "running…" }, "");
  const interp = await measure("interp");
  drawChart({ auto, quick, interp }, verdictOn(auto, interp, new Set(Object.values(printed)).size === 1));
  return interp;
}

function verdictOn(auto: Ending, interp: Ending, printedTheSame: boolean): string {
  const ratio = interp.milliseconds / Math.max(auto.milliseconds, 0.1);
  const isTooShort = ratio < 1.2;
  const speedUp = `${ratio.toFixed(1)}× as fast.`;
  if (interp.outcome !== "finished") return isTooShort ? "" : `The JIT is at least ${speedUp}`;
  const speed = isTooShort ? "This program is too short for compiling to pay." : `The JIT is ${speedUp}`;
  return `${speed} ${printedTheSame ? "All printed the same." : "Their output differs."}`;
}

async function format(): Promise<void> {
  const { source } = editor;
  const formatted = await ask("format", source);
  if (formatted === undefined) return say("A program with syntax errors cannot be formatted.", "refused");
  if (editor.source.text === source.text) editor.source = { ...editor.source, text: formatted };
  say("Formatted.");
}

async function share(): Promise<void> {
  history.replaceState(null, "", await fragmentOf(editor.source));
  try {
    await navigator.clipboard.writeText(location.href);
    say("The link is on your clipboard.");
  } catch {
    say("The link is in the address bar.");
  }
}

/** A shared program is shown, but never run unasked. */
async function openLink(): Promise<void> {
  if (!location.hash) return;
  const source = await sourceOf(location.hash);
  if (source === undefined) return say("The program in this link is damaged.", "failed");
  editor.source = source;
  say(`Opened a shared program, in Loft ${source.edition}.`);
}

function example(title: string): Source {
  return { text: EXAMPLES[title], edition: NEWEST_EDITION };
}

examples.append(...Object.keys(EXAMPLES).map((title) => new Option(title, title)));
examples.onchange = () => (editor.source = example(examples.value));
editions.onchange = () => (editor.source = { ...editor.source, edition: editions.value as Edition });
element("run").onclick = runProgram;
element("stop").onclick = () => running?.abort();
element("compare").onclick = () => start(compare);
element("format").onclick = format;
element("share").onclick = share;
element("threads").textContent = crossOriginIsolated
  ? `par: up to ${navigator.hardwareConcurrency} threads`
  : "par: in sequence";
addEventListener("hashchange", openLink);
addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
  if (key === "Enter" && (ctrlKey || metaKey)) void runProgram();
  else if (key === "Escape") running?.abort();
});
await openLink();
if (editor.source.text === "") editor.source = loadDraft() ?? example(Object.keys(EXAMPLES)[0]);
