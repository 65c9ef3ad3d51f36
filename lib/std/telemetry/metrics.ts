import { Failure } from "../../runtime/failure.js";
import type { LoftRecord } from "../../runtime/shape.js";
import type { Vector } from "../../runtime/vector.js";
import type { Native, Natives } from "../common/native.js";
import { attributeReader } from "./attributes.js";
import { readText } from "./fields.js";
import { report, wanted } from "./link.js";
import { INSTRUMENT_KINDS } from "./protocol.js";

const INSTRUMENT_NAME = /^[a-z][\w./-]{0,254}$/i;

const measure =
  (kind: (typeof INSTRUMENT_KINDS)[number]): Native =>
  (site) => {
    const { runtime, parameters } = site;
    const read = attributeReader(site);
    const [name, unit, description, bounds] = parameters[0].shape.slots.map(({ property }) => property);
    return (instrument: LoftRecord, value: number, fields: Vector) => {
      if (!wanted(runtime).metrics || !Number.isFinite(value)) return;
      report(runtime, {
        kind: "measure",
        instrument: {
          kind,
          name: readText(instrument[name] as string),
          unit: readText(instrument[unit] as string),
          description: readText(instrument[description] as string),
          bounds: bounds ? ((instrument[bounds] as Vector).values() as number[]) : [],
        },
        value,
        attributes: read(fields),
      });
    };
  };

export const METRIC_NATIVES: Natives = {
  ...Object.fromEntries(INSTRUMENT_KINDS.map((kind) => [`telemetry.report.${kind}`, measure(kind)])),
  "telemetry.instrument":
    ({ result }) =>
    (name: string, unit: string, description: string, bounds?: Vector) => {
      if (!INSTRUMENT_NAME.test(name))
        throw new Failure(
          `'${readText(name)}' is no name for a metric`,
          "It starts with a letter, and has up to 255 letters, digits and _ . / -",
        );
      const values = (bounds?.values() ?? []) as number[];
      if (values.some((bound, index) => !Number.isFinite(bound) || bound <= values[index - 1]))
        throw new Failure(`the bounds of histogram '${name}' must be numbers in rising order`);
      return result.build(
        1,
        (_, layout, position) =>
          [name, unit, description][position] ?? (values.length > 0 ? bounds?.copy() : layout.create(0)),
      );
    },
};
