import { type Declaration, STAYS_ON_THREAD } from "../common/behaviours.js";

export const BEHAVIOURS: readonly Declaration[] = [
  [
    STAYS_ON_THREAD,
    `net.resolve net.parse net.accept net.addresses net.adjust net.bind net.send net.receive net.connect net.listen`,
  ],
];
