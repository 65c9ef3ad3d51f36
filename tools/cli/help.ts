import { LIBRARY_HELP } from "./library-flags.js";

export const HELP = `loft-jit: runs Loft 0.8.4 programs, compiling hot code to JavaScript

Usage:
  loft-jit run [options] FILE [args]      run a program; words after FILE are its own
  loft-jit test [options] [PATH[::fn]...] run every function without parameters as a test
  loft-jit check [options] FILE           report errors and warnings only
  loft-jit bench [options] FILE...        time the JIT against the interpreter; see bench --help
  loft-jit dump --ir|--js|--layout FILE   show what the compiler makes

Options:
  --tier=auto|interp|jit   profile, then compile (default); never compile; compile everything
  --lib DIR                also look for libraries in DIR (repeatable)
  --project DIR            work in DIR, and look for libraries in DIR/lib
  --no-warnings            hide warnings
  --trace-jit              report each compilation and failed guard on stderr
  --stats                  report the hot code and the traffic of par on stderr
${LIBRARY_HELP}  --help, --version

For work on the compiler:
  --jit-threshold N        compile after N calls or loop passes
  --disable-pass NAME      switch an optimisation off (repeatable)
  --verify                 check the IR after every pass

Upstream's spellings work too: loft-jit FILE, --interpret, --native, --native-release, --tests, --check.

Exit codes: 0 success; 1 usage error, compile error or failed test; 101 run-time failure; 70 a bug in loft-jit.
`;
