import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";

export function manifest(name: string, rest = "") {
  return `[package]\nname = "${name}"\nversion = "1.2.3"\n${rest}`;
}

/** The files of a library in `folder`, whose function `NAME()` gives `body`. */
export function library(folder: string, name: string, rest = "", body = `"${name}"`, uses = "") {
  return {
    [`${folder}/loft.toml`]: manifest(name, rest),
    [`${folder}/src/${name}.loft`]: `${uses}\npub fn ${name}() -> text { ${body} }`,
  };
}

export function git(cwd: string, ...args: string[]) {
  const settings = ["user.name=spec", "user.email=spec@example.invalid", "commit.gpgsign=false", "tag.gpgsign=false"];
  const options = [...settings, "core.hooksPath=/dev/null"].flatMap((setting) => ["-c", setting]);
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("GIT_")));
  // With one date, the same files always make the same commit, which a stored lock file can name.
  const dates = { GIT_AUTHOR_DATE: "2026-01-01T00:00:00Z", GIT_COMMITTER_DATE: "2026-01-01T00:00:00Z" };
  return execFileSync("git", [...options, ...args], { cwd, env: { ...env, ...dates }, encoding: "utf8" }).trim();
}

/** Commits the folder, after writing these files, and gives the commit. */
export function commit(directory: string, files: Record<string, string> = {}) {
  for (const [path, text] of Object.entries(files)) writeFileSync(join(directory, path), text);
  git(directory, "-c", "init.defaultBranch=main", "init", "--quiet");
  git(directory, "add", ".");
  git(directory, "commit", "--quiet", "--message=Change");
  return git(directory, "rev-parse", "HEAD");
}
