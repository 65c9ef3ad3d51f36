import { LOG_CONFIG } from "../files/kinds.js";
import type { Command } from "../options/command.js";
import { UsageError } from "../options/flag.js";
import type { Session } from "../session/session.js";

const TEMPLATE = `# Logging for a Loft program. Keep this file beside the program as log.conf, or name it with --log-conf.
# The values below are the defaults. A running program follows changes within about a second.

[log]
version = 1         # of this file's format
file = log.txt      # from the directory of the .loft file, unless it starts with / or ~
level = warn        # the lowest that is written: trace, debug, info, warn, error, fatal, or off
output = file       # file, stdout or stderr
format = text       # text or json
production = false  # true: a failed assert or a panic is logged, and the program goes on

[rotation]
max_size_mb = 500   # move to a new file before passing this size; 0 for no limit
daily = true        # and at midnight UTC
max_files = 10      # the live file and its archives; older ones are deleted

[rate_limit]
per_site = 5        # messages a minute from one source line; 0 for no limit

[levels]
# A level of their own for a file, or for all files in a folder:
# "debug_tool.loft" = info
# "src/" = error
`;

export async function generateLogConfig({ paths }: Command, session: Session): Promise<number> {
  const [path] = paths;
  if (paths.length > 1) throw new UsageError("--generate-log-config takes one file");
  if (path === undefined) {
    session.print(TEMPLATE);
    return 0;
  }
  (await session.outputFile(path, LOG_CONFIG)).write(TEMPLATE);
  session.print(`Log config written to: ${path}\n`);
  return 0;
}
