import type { Machine } from "./machine.js";

export function renderStats(machine: Machine): string {
  return `${JSON.stringify(machine.parallelism?.runner.stats)}\n`;
}
