import { type Flag, UsageError, wholeNumber } from "./flag.js";

const LEAST_MEGABYTES = 16;
/** The longest that a timer can wait. */
const MOST_SECONDS = 2_000_000;

export function timeLimit(name: string, value: string): number {
  const seconds = /^\d*\.?\d+$/.test(value) ? Number(value) : 0;
  if (seconds === 0 || seconds > MOST_SECONDS)
    throw new UsageError(`${name} takes seconds, above 0 and up to ${MOST_SECONDS}, not '${value}'`);
  return seconds;
}

/** The flags of logging and of the limits. */
export const LIBRARY_FLAGS: Readonly<Record<string, Flag>> = {
  "--log-conf": { value: "FILE", apply: ({ settings }, value) => (settings.logConfig = value) },
  "--production": { apply: ({ settings }) => (settings.isProduction = true) },
  "--generate-log-config": {
    value: "FILE",
    optional: "anywhere",
    apply(command, value) {
      command.name = "log-config";
      command.paths = value ? [value] : [];
    },
  },
  "--max-memory": {
    value: "MB",
    apply({ settings }, value) {
      settings.maxMemory = wholeNumber("--max-memory", value);
      if (settings.maxMemory < LEAST_MEGABYTES || settings.maxMemory > 2 ** 30)
        throw new UsageError(`--max-memory takes megabytes, from ${LEAST_MEGABYTES} to ${2 ** 30}`);
    },
  },
  "--timeout": { value: "SECONDS", apply: ({ settings }, value) => (settings.timeout = timeLimit("--timeout", value)) },
};

export const LIBRARY_HELP = `  --max-memory MB          fail when the program holds more memory than this
  --timeout SECONDS        fail when the run takes longer than this; LOFT_TIMEOUT sets it too
  --log-conf FILE          configure logging from FILE, not from log.conf beside the program
  --production             log a failed assert or a panic, go on, and exit with 1
  --generate-log-config [FILE]  print a log.conf with the defaults, or write it to FILE
`;
