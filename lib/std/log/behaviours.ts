import { ASKS_OUTSIDE, type Declaration, REPORTS, STAYS_ON_THREAD } from "../common/behaviours.js";

export const BEHAVIOURS: readonly Declaration[] = [
  [
    REPORTS,
    `log.write.trace log.write.debug log.write.info log.write.warn log.write.error log.write.fatal log.write.at
     log.write.inSpan`,
  ],
  [ASKS_OUTSIDE, "log.isEnabled"],
  [STAYS_ON_THREAD, "log.set.level log.set.output log.set.format log.set.rotation log.set.rateLimit log.set.file"],
];
