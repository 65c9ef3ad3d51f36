/** Fetches git dependencies. Git is started directly, and nothing from a manifest can become one of its options. */

import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import type { Dependency, GitSource } from "./manifest.js";
import { announce, Problem } from "./problem.js";
import { makeTarget, TARGET } from "./target.js";

const PREFIXES: Readonly<Record<string, string>> = { branch: "refs/remotes/origin/", tag: "refs/tags/" };
/** Set inside a git hook, where they would aim our commands at the user's own repository. */
const REPOSITORY_VARIABLES = /^GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|COMMON_DIR|NAMESPACE)$/;

/** An address without a scheme or host is a path from the manifest. */
export function addressOf({ url }: GitSource, base: string): string {
  return /^[^/\\]{2,}:/.test(url) ? url : resolve(base, url);
}

export function checkoutOf(root: string, name: string, commit: string): string {
  return join(root, TARGET, "git", commit, name);
}

function git({ name, span }: Dependency, directory: string, args: readonly string[], failure?: string): string {
  const env = Object.fromEntries(Object.entries(process.env).filter(([key]) => !REPOSITORY_VARIABLES.test(key)));
  // Loading it takes milliseconds, which a run whose packages are all at hand should not pay.
  const { spawnSync } = createRequire(import.meta.url)("node:child_process") as typeof import("node:child_process");
  const { error, status, stdout, stderr } = spawnSync("git", ["-c", "protocol.ext.allow=never", ...args], {
    cwd: directory,
    encoding: "utf8",
    env: process.stdin.isTTY ? env : { GIT_TERMINAL_PROMPT: "0", ...env },
  });
  if (error) throw new Problem(`cannot run git to fetch '${name}': ${error.message}`, { span, hint: "Install git." });
  if (status === 0) return stdout.trim();
  const reason = /^fatal: (.*)/m.exec(stderr)?.[1] ?? stderr.trim();
  throw new Problem(`cannot fetch '${name}': ${failure ?? reason}`, { span });
}

/** Puts the pinned commit, or else the one that the reference now names, into the project's target. Gives that commit. */
export function fetchCommit(root: string, dependency: Dependency, address: string, pinned?: string): string {
  const { name } = dependency;
  const { url, reference } = dependency.git as GitSource;
  if (pinned && existsSync(checkoutOf(root, name, pinned))) return pinned;
  announce(`fetching ${name} from ${url}`);
  const work = mkdtempSync(join(makeTarget(root), "fetch-"));
  try {
    git(dependency, work, ["clone", "--quiet", "--no-checkout", "--", address, "clone"]);
    const clone = join(work, "clone");
    const [, kind, label] = /^(\w+) ?(.*)$/s.exec(reference) ?? [];
    const wanted = pinned ?? (kind === "HEAD" ? kind : (PREFIXES[kind] ?? "") + label);
    const missing = pinned
      ? `the locked commit ${pinned} is gone from ${url}; \`loft-jit update ${name}\` picks another`
      : `${url} has no ${kind === "HEAD" ? "commit" : `${kind} '${label}'`}`;
    const commit = git(dependency, clone, ["rev-parse", "--verify", "--end-of-options", `${wanted}^{commit}`], missing);
    git(dependency, clone, ["checkout", "--quiet", "--detach", commit]);
    rmSync(join(clone, ".git"), { recursive: true });
    const destination = checkoutOf(root, name, commit);
    mkdirSync(dirname(destination), { recursive: true });
    try {
      renameSync(clone, destination);
    } catch (error) {
      // An earlier fetch, or one running beside this, already put the same files there.
      if (!existsSync(destination)) throw error;
    }
    return commit;
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}
