/** Whether a span is recorded. It is decided where the span starts, since `traceparent` must say so at once. */
import type { Runtime } from "../common/runtime.js";
import type { SpanContext } from "./trace-context.js";

export interface Sampler {
  /** The share of traces to keep, from 0 to 1. */
  readonly ratio: number;
  /** A span with a parent does as its parent did. */
  readonly followsParent: boolean;
}

/** Gives the problem too, when the variables hold one. */
export function samplerFromEnvironment({ host: { environment } }: Runtime): Sampler & { readonly problem?: string } {
  const name = environment.OTEL_TRACES_SAMPLER?.trim().toLowerCase() || "parentbased_always_on";
  const [, parent, kind] = /^(parentbased_)?(always_on|always_off|traceidratio)$/.exec(name) ?? [];
  if (!kind) return { ratio: 1, followsParent: true, problem: `OTEL_TRACES_SAMPLER: '${name}' is not supported` };
  const followsParent = parent !== undefined;
  const argument = environment.OTEL_TRACES_SAMPLER_ARG?.trim() || "1";
  const ratio = kind === "traceidratio" ? Number(argument) : Number(kind === "always_on");
  return ratio >= 0 && ratio <= 1
    ? { ratio, followsParent }
    : { ratio: 1, followsParent, problem: `OTEL_TRACES_SAMPLER_ARG: '${argument}' is not a number from 0 to 1` };
}

/** The id alone decides, so every thread and process with the same ratio keeps the same traces. */
export function isSampled(runtime: Runtime, traceId: string, parent: SpanContext | undefined): boolean {
  const { ratio, followsParent } =
    (runtime.context.sampler as Sampler | undefined) ?? runtime.state(samplerFromEnvironment);
  if (parent && followsParent) return parent.isSampled;
  return Number.parseInt(traceId.slice(-14, -1), 16) >= (1 - ratio) * 2 ** 52;
}
