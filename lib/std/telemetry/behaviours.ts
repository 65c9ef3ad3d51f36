import { ASKS_OUTSIDE, COMPUTES, type Declaration, REPORTS, STAYS_ON_THREAD } from "../common/behaviours.js";

export const BEHAVIOURS: readonly Declaration[] = [
  [COMPUTES, "telemetry.field"],
  [ASKS_OUTSIDE, "telemetry.current telemetry.traceparent telemetry.instrument"],
  [
    REPORTS,
    `telemetry.report.start telemetry.report.startChild telemetry.report.startRemote telemetry.report.attributes
     telemetry.report.event telemetry.report.status telemetry.report.end telemetry.report.counter
     telemetry.report.upDownCounter telemetry.report.gauge telemetry.report.histogram`,
  ],
  [STAYS_ON_THREAD, "telemetry.set.sampler telemetry.set.service telemetry.set.files telemetry.set.flush"],
];
