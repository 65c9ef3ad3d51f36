import { type Declaration, STAYS_ON_THREAD } from "../common/behaviours.js";

export const BEHAVIOURS: readonly Declaration[] = [
  [
    STAYS_ON_THREAD,
    `postgres.connect postgres.state postgres.query postgres.prepare postgres.execute postgres.reconnect
     postgres.disconnect postgres.encodeBytes postgres.decodeBytes`,
  ],
];
