import type { Command } from "./command.js";
import { UsageError } from "./flag.js";
import type { Session } from "./session.js";

export function generateLogConfig(_command: Command, _session: Session): number {
  throw new UsageError("logging cannot be configured yet");
}
