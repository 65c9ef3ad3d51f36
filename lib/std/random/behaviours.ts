import { type Declaration, STAYS_ON_THREAD } from "../common/behaviours.js";

export const BEHAVIOURS: readonly Declaration[] = [[STAYS_ON_THREAD, "n_rand_seed n_rand n_rand_below n_rand_indices"]];
