import { type Declaration, REMEMBERS } from "../common/behaviours.js";

export const BEHAVIOURS: readonly Declaration[] = [
  // Each leaves the problem of its pattern for `n_pattern_error` to find.
  [
    REMEMBERS,
    `n_is_match n_matches n_match_start n_match_end n_match_start_at n_match_end_at n_spans n_group_count
     n_group_text n_group_names n_replace_native n_replace_first n_replace_all_raw n_pattern_error`,
  ],
];
