/** All natives of `telemetry` and `tracing`. Those written here set up the export. */
import { MEGABYTE } from "../../host/limits.js";
import { Failure } from "../../runtime/failure.js";
import type { Integer } from "../../runtime/integer.js";
import type { Natives } from "../common/native.js";
import { rotationOf } from "../common/rotation.js";
import type { Runtime } from "../common/runtime.js";
import { besideScript } from "../common/script-paths.js";
import { makeField, readText } from "./fields.js";
import { newLink, type TelemetryLink } from "./link.js";
import { METRIC_NATIVES } from "./metrics.js";
import type { Sampler } from "./sampling.js";
import { SPAN_NATIVES } from "./spans.js";

export function start(runtime: Runtime): void {
  if (!runtime.host.isLane) runtime.state(newLink);
}

function beforeUse(runtime: Runtime, name: string): TelemetryLink {
  const link = runtime.state(newLink);
  if (link.isStarted) throw new Failure(`${name} must be called before the first span or measurement`);
  return link;
}

export const NATIVES: Natives = {
  ...SPAN_NATIVES,
  ...METRIC_NATIVES,
  "telemetry.field": makeField,

  "telemetry.set.sampler":
    ({ runtime }) =>
    (ratio: number, followsParent: boolean) => {
      if (!(ratio >= 0 && ratio <= 1)) throw new Failure("a sampling ratio must be from 0 to 1");
      runtime.context.sampler = { ratio, followsParent } satisfies Sampler;
    },
  "telemetry.set.service":
    ({ runtime }) =>
    (name: string) =>
      beforeUse(runtime, "set_service_name").setService(readText(name)),
  "telemetry.set.files":
    ({ runtime }) =>
    (directory: string, ...given: [number, boolean, Integer]) => {
      const { maxMegabytes, ...rest } = rotationOf(...given);
      const rotation = { ...rest, maxBytes: maxMegabytes * MEGABYTE };
      beforeUse(runtime, "export_to_files").setFiles({
        directory: besideScript(runtime, readText(directory)),
        rotation,
      });
    },
  "telemetry.set.flush":
    ({ runtime }) =>
    () =>
      runtime.state(newLink).flush(),
};
