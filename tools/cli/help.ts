import { LIBRARY_HELP } from "../options/library-flags.js";

export const HELP = `loft-jit: runs Loft, in its 2026 edition and as version 0.8.4, compiling hot code to JavaScript

Usage:
  loft-jit run [options] FILE [args]      run a program; words after FILE are its own
  loft-jit test [options] [PATH[::fn]...] run the tests of files, of folders or of tests/
  loft-jit check [options] FILE...        report errors and warnings only
  loft-jit bench [options] FILE...        time the JIT against the interpreter; see bench --help
  loft-jit dump --ir|--quick|--js|--layout FILE
                                          show what the compiler makes
  loft-jit build [-o OUT] FILE            write one JavaScript file that needs only Node
  loft-jit format [--check] PATH...       lay files out in the standard way; - is stdin
  loft-jit playground [--port N]          serve the browser playground; --export DIR copies it

In a project, which has a loft.toml, the commands above need no file (run -- args):
  loft-jit init [NAME]                    make a project with a program and a test
  loft-jit update [NAME...]               move git dependencies on, and rewrite loft-jit.lock
  loft-jit tree                           show the dependencies
  loft-jit clean                          remove target/
  loft-jit install [DIR]                  copy a library to ~/.loft/lib, a program to ~/.loft/bin
  loft-jit uninstall NAME...              remove them again

Options:
  --edition 2026|0.8.4     read the program as that Loft, whatever loft.toml says; or set LOFT_JIT_EDITION
  --tier=T                 auto: compile what pays (default); interp: never compile;
                           quick: quick code only; jit: optimise everything, without a profile
  -O0, -O1, -O2            no optimisation passes; the cheap ones; all (default)
  --int-overflow=MODE      throwing, wrapping or saturating; by default null in 2026, throwing in 0.8.4
  -p, --package NAME       work on one member of a workspace
  --lib DIR                also look for libraries in DIR (repeatable)
  --project DIR            work in DIR, and look for libraries in DIR/lib
  --no-warnings            hide warnings
  --warn-off GROUP         hide a group of warnings, or all; --warn-on GROUP shows one, such as old-spelling
  --deny-warnings          with test and check: a warning fails its file; or set LOFT_DENY_WARNINGS=1
  --jobs N                 with test: run files on N threads, in place of the free cores
  --deps[=direct]          with test: test the dependencies too, but not those in --skip a,b;
                           --strict-deps denies their warnings too
  --error-count-limit N    show at most N errors (default 50), or all
  --diagnostic-format=F    default, noColor or json
  --save-profile FILE      save what the run found hot; --use-profile FILE compiles that at once
  --coverage               with test: print line coverage, and write lcov.info or --coverage-file FILE
  --time-phases            report the time of each compiler phase on stderr
  --trace-jit              report each compilation and failed guard on stderr
  --stats                  report the hot code and the traffic of par on stderr
${LIBRARY_HELP}  --help, --version

For work on the compiler:
  --jit-threshold N        optimise after N calls or loop passes
  --quick-threshold N      make quick code after N calls or loop passes
  --disable-pass NAME      switch an optimisation off (repeatable)
  --measure SECONDS        report peak memory, then time repeats of main for that long
  --verify                 check the IR after every pass

Upstream's spellings work too: loft-jit FILE, --interpret, --native, --native-release, --ship, --tests,
--check, --format, --format-check.

Exit codes: 0 success; 1 usage error, compile error or failed test; 101 run-time failure; 70 a bug in loft-jit.
`;
