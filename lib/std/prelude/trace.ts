/** `stack_trace()`. A program that calls it is compiled to keep a stack of its calls and their variables. */
import type { Layout } from "../../runtime/layout.js";
import { encodeText } from "../../runtime/text.js";
import type { CallSite, Natives } from "../common/native.js";
import { vectorFrom } from "../common/vectors.js";

interface Snapshot {
  readonly site: CallSite;
  readonly values: readonly unknown[];
}

interface Frame {
  readonly entry: Snapshot;
  /** The line that it was called from. */
  readonly line: number;
  latestCall?: Snapshot;
}

const VARIANTS: Readonly<Record<string, string | undefined>> = {
  boolean: "BoolVal",
  integer: "IntVal",
  float: "FloatVal",
  single: "SingleVal",
  character: "CharVal",
  text: "TextVal",
};

export function newStack(): Frame[] {
  return [];
}

function describe(snapshot: Snapshot | undefined, list: Layout): unknown {
  const names = (snapshot?.site.data ?? []) as readonly { name: string; typeName: string }[];
  const described = names.map(({ name, typeName }, index) => {
    const [value, { shape, missing }] = [snapshot?.values[index], snapshot?.site.parameters[index] as Layout];
    const argValue = list.element.slots[2];
    const variant =
      shape.kind !== "boolean" && Object.is(value, missing) ? "NullVal" : (VARIANTS[shape.kind] ?? "OtherVal");
    const content = argValue.build(argValue.tagOf(variant), () =>
      variant === "OtherVal" ? encodeText(typeName) : value,
    );
    return new list.element.Record(encodeText(name), encodeText(typeName), content);
  });
  return vectorFrom(list, described);
}

export const NATIVES: Natives = {
  "trace.enter": (site) => {
    const stack = site.runtime.state(newStack);
    return (...values: unknown[]) =>
      stack.push({ entry: { site, values }, line: stack.at(-1)?.latestCall?.site.line ?? 0 });
  },
  "trace.call": (site) => {
    const stack = site.runtime.state(newStack);
    return (...values: unknown[]) => {
      if (stack.length > 0) stack[stack.length - 1].latestCall = { site, values };
    };
  },
  "trace.leave":
    ({ runtime }) =>
    () =>
      runtime.state(newStack).pop(),
  "trace.frames":
    ({ runtime, result }) =>
    () => {
      const { Record, slots } = result.element;
      const frames = runtime.state(newStack).map(({ entry, line, latestCall }) => {
        const file = encodeText(runtime.host.files.absolute(entry.site.file));
        return new Record(
          encodeText(entry.site.functionName),
          file,
          line,
          describe(entry, slots[3]),
          describe(latestCall, slots[4]),
        );
      });
      return vectorFrom(result, frames);
    },
};
