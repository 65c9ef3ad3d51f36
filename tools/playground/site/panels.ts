/** The right-hand side of the page. Whatever comes from a program is only ever set as text. */
import type { Ending, Output } from "./messages.js";

export function element<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function duration(milliseconds: number): string {
  if (milliseconds >= 1000) return `${(milliseconds / 1000).toFixed(2)} s`;
  return `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
}

export type PanelName = "output" | "ir" | "quick" | "js" | "speed";

export class Tabs {
  current: PanelName = "output";
  readonly #tabs = [...document.querySelectorAll<HTMLElement>("[role=tab]")];
  readonly #onSelect: () => void;

  constructor(onSelect: () => void) {
    this.#onSelect = onSelect;
    // So that a long listing can be scrolled by keyboard.
    for (const listing of document.querySelectorAll<HTMLElement>(".code")) listing.tabIndex = 0;
    this.#tabs.forEach((tab, index) => {
      tab.onclick = () => this.select(tab.getAttribute("aria-controls") as PanelName);
      tab.onkeydown = (event) => {
        const wanted = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
        if (wanted === undefined) return;
        event.preventDefault();
        const next = this.#tabs.at(wanted % this.#tabs.length);
        next?.focus();
        next?.click();
      };
    });
  }

  select(name: PanelName): void {
    this.current = name;
    for (const tab of this.#tabs) {
      const panel = element(tab.getAttribute("aria-controls") as string);
      panel.hidden = panel.id !== name;
      tab.setAttribute("aria-selected", String(!panel.hidden));
      tab.tabIndex = panel.hidden ? -1 : 0;
    }
    this.#onSelect();
  }
}

/** Gathers output between frames, since laying out each print by itself would stall the page. */
export class OutputPanel {
  readonly #panel = element("output");
  #waiting: Output[] = [];

  clear(): void {
    this.#waiting = [];
    this.#panel.replaceChildren();
  }

  readonly show = (output: Output): void => {
    if (this.#waiting.push(output) === 1) requestAnimationFrame(() => this.flush());
  };

  flush(): void {
    const panel = this.#panel;
    const follows = panel.scrollHeight - panel.scrollTop - panel.clientHeight < 40;
    const runs: { stream: string; text: string }[] = [];
    for (const { stream, text } of this.#waiting.splice(0))
      if (runs.at(-1)?.stream === stream) runs[runs.length - 1].text += text;
      else runs.push({ stream, text });
    for (const { stream, text } of runs)
      panel.append(Object.assign(document.createElement("span"), { className: stream, textContent: text }));
    if (follows) panel.scrollTop = panel.scrollHeight;
  }
}

function timeLabel({ outcome, milliseconds }: Ending): string {
  return outcome === "stopped" ? `stopped after ${duration(milliseconds)}` : duration(milliseconds);
}

/** A run that has not ended yet, or has not begun, is given as a word. */
export function drawChart(runs: Readonly<Record<"interp" | "quick" | "auto", Ending | string>>, verdict: string): void {
  const timeOf = (run: Ending | string): number => (typeof run === "string" ? 0 : run.milliseconds);
  const longest = Math.max(...Object.values(runs).map(timeOf), 0.001);
  for (const [tier, run] of Object.entries(runs)) {
    element(`bar-${tier}`).style.width = `${(timeOf(run) / longest) * 100}%`;
    element(`time-${tier}`).textContent = typeof run === "string" ? run : timeLabel(run);
  }
  element("verdict").textContent = verdict;
}
