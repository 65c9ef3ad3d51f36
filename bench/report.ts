/** Results as text. */
import type { HotSpot } from "../lib/engine/entries/tools.js";
import type { ProgramResult, Results, Score } from "./results.js";
import { geometricMean, ratioOf, type Summary } from "./statistics.js";

const SHOWN_SPOTS = 3;
/** A change counts when the two runs' ranges do not meet, and the medians are this far apart. */
const NOTICEABLE = 1.1;

const figure = (value: number): string => (value >= 100 ? value.toFixed(0) : value.toPrecision(value >= 1 ? 3 : 2));

/** The median, and half the range as a share of it. */
function spread(summary: Summary | undefined): string {
  if (!summary) return "-";
  const { median, min, max, count } = summary;
  return `${figure(median)} ms${count > 1 && median > 0 ? ` ±${(((max - min) / median) * 50).toFixed(0)}%` : ""}`;
}

export function table(rows: readonly (readonly string[])[]): string {
  const widthOf = (column: number): number =>
    Math.max(...rows.map((row) => (column < row.length - 1 ? row[column].length : 0)));
  return rows
    .map(
      (row) =>
        `  ${row
          .map((cell, column) => cell.padEnd(widthOf(column)))
          .join("  ")
          .trimEnd()}\n`,
    )
    .join("");
}

function describeSpot({ name, place, share, tier, failedGuards }: HotSpot): string {
  const notes = tier === "runtime" ? [] : [place, tier, ...(failedGuards > 0 ? [`${failedGuards} failed guards`] : [])];
  return `  ${(share * 100).toFixed(0).padStart(3)}% ${name}${notes.length > 0 ? ` (${notes.join(", ")})` : ""}\n`;
}

export function renderProgram({ path, clock, scores, stats }: ProgramResult): string {
  const ours = scores.auto?.cold;
  const rows = Object.entries(scores).map(([name, { cold, warm, peakBytes, problem }]) => {
    if (!cold) return [name, `failed: ${problem}`];
    const ratio = ours && name !== "auto" ? figure(ratioOf(ours, cold)) : "";
    return [name, spread(cold), spread(warm), peakBytes ? `${figure(peakBytes / 1e6)} MB` : "-", ratio, problem ?? ""];
  });
  const hot = stats?.hot.slice(0, SHOWN_SPOTS).map(describeSpot).join("") ?? "";
  return `${path} (${clock === "printed" ? "the time that it prints" : "whole process"})\n${table([["", "cold", "warm", "peak", "auto/this", ""], ...rows])}${hot}\n`;
}

export function renderRatios({ ratios }: Results): string {
  return Object.entries(ratios)
    .map(
      ([name, { mean, warmMean, programs }]) =>
        `auto takes ${figure(mean)} times as long as ${name} (geometric mean of ${programs} cold)${warmMean ? `, and ${figure(warmMean)} times once warm` : ""}\n`,
    )
    .join("");
}

function verdict(now: Summary, then: Summary): string {
  const ratio = ratioOf(now, then);
  if (ratio > NOTICEABLE && now.min > then.max) return "slower";
  if (ratio < 1 / NOTICEABLE && now.max < then.min) return "faster";
  return "";
}

export function renderComparison(now: Results, then: Results): string {
  const ratios: number[] = [];
  const rows = now.programs.map(({ path, scores }) => {
    const [a, b]: Score[] = [
      scores.auto ?? {},
      then.programs.find((program) => program.path === path)?.scores.auto ?? {},
    ];
    if (!a.cold || !b.cold) return [path, "not in both runs"];
    ratios.push(ratioOf(a.cold, b.cold));
    const [warm, peak] = [
      a.warm && b.warm && ratioOf(a.warm, b.warm),
      a.peakBytes && b.peakBytes && a.peakBytes / b.peakBytes,
    ];
    return [
      path,
      ...[ratios.at(-1), warm, peak].map((ratio) => (ratio ? figure(ratio) : "-")),
      verdict(a.cold, b.cold),
    ];
  });
  const mean = ratios.length > 0 ? [["geometric mean", figure(geometricMean(ratios)), ""]] : [];
  const warning = JSON.stringify(now.machine) === JSON.stringify(then.machine) ? "" : ", on another machine or Node";
  return `\nnow / saved (${then.date}${warning})\n${table([["", "cold", "warm", "peak", ""], ...rows, ...mean])}`;
}
