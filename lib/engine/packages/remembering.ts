import type { FileSystem } from "../../host/host.js";

const REMEMBERED = ["absolute", "canonical", "describe"] as const;

/** The same files, for one search: it asks about the same paths many times, and each answer costs system calls. */
export function remembering(files: FileSystem): FileSystem {
  const methods = new Map<PropertyKey, unknown>();
  for (const name of REMEMBERED) {
    const answers = new Map<string, unknown>();
    methods.set(name, (path: string) => {
      if (!answers.has(path)) answers.set(path, files[name](path));
      return answers.get(path);
    });
  }
  return new Proxy(files, {
    get(_, name: keyof FileSystem) {
      const member = methods.get(name) ?? files[name];
      return typeof member === "function" && !methods.has(name) ? member.bind(files) : member;
    },
  });
}
