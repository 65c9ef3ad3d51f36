/** The kinds of file that commands write, and how to know one again, whichever version of loft-jit wrote it. */

export interface FileKind {
  /** With its article. */
  readonly name: string;
  /** Matches the start of such a file, read as Latin-1. Absent for a kind that is never replaced. */
  readonly signature?: RegExp;
  readonly isExecutable?: boolean;
  readonly makesFolders?: boolean;
}

export const PROFILE: FileKind = { name: "a saved profile", signature: /^.{4}LJPF/s };
export const COVERAGE: FileKind = { name: "an lcov file", signature: /^(TN:.*\r?\n)?SF:/ };
export const BENCH_RESULTS: FileKind = {
  name: "a file of benchmark results",
  signature: /^(\xEF\xBB\xBF)?\s*\{\s*"format":\s*"loft-jit bench"/,
};
export const BUNDLE: FileKind = {
  name: "a bundle that loft-jit built",
  signature: /^#!\/usr\/bin\/env node\r?\n"use strict";const BUNDLED_PROGRAM = /,
  isExecutable: true,
  makesFolders: true,
};
export const PLAYGROUND_PAGE: FileKind = {
  name: "the playground's page",
  signature: /^<!doctype html>.*<title>Loft playground<\/title>/s,
};
export const LOG_CONFIG: FileKind = { name: "a log configuration" };
