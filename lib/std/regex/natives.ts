/** The symbols of upstream's `regex` package, in all its releases. A pattern that is not valid matches nothing. */
import { type Integer, NULL, saturated } from "../../runtime/integer.js";
import { encodeText } from "../../runtime/text.js";
import type { CallSite, Native, Natives } from "../common/native.js";
import { bySignature } from "../common/signatures.js";
import { vectorFrom } from "../common/vectors.js";
import { PatternCache } from "./cache.js";
import { groupText, type Regex } from "./regex.js";

const [START, END] = [0, 1];
const ALL = Number.POSITIVE_INFINITY;

function newCache(): PatternCache {
  return new PatternCache();
}

/** For a native whose first argument is the pattern. */
function withRegex<Args extends unknown[]>(
  act: (site: CallSite, regex: Regex | undefined, ...args: Args) => unknown,
): Native {
  return (site) => {
    const cache = site.runtime.state(newCache);
    return (pattern: string, ...args: Args) => act(site, cache.get(pattern).regex, ...args);
  };
}

function edgeOfMatch(edge: number): Native {
  return withRegex((_, regex, input: string, from: Integer = 0) => regex?.find(input, saturated(from))?.[edge] ?? NULL);
}

/** A limit below 1 is none. */
function replacing(fixedLimit: number): Native {
  return withRegex((_, regex, input: string, template: string, limit: Integer = fixedLimit) => {
    return regex?.replace(input, template, saturated(limit) > 0 ? saturated(limit) : ALL) ?? input;
  });
}

const isMatch = withRegex((_, regex, input: string) => regex?.test(input) ?? false);

export const NATIVES: Natives = bySignature({
  "n_is_match(text, text) -> boolean": isMatch,
  "n_matches(text, text) -> boolean": isMatch,
  "n_match_start(text, text) -> integer": edgeOfMatch(START),
  "n_match_end(text, text) -> integer": edgeOfMatch(END),
  "n_match_start_at(text, text, integer) -> integer": edgeOfMatch(START),
  "n_match_end_at(text, text, integer) -> integer": edgeOfMatch(END),
  "n_spans(text, text, integer) -> vector<integer>": withRegex(({ result }, regex, input: string, from: Integer) =>
    vectorFrom(result, regex?.capture(input, saturated(from)) ?? []),
  ),
  "n_group_count(text, text) -> integer": withRegex((_, regex, input: string) =>
    regex?.test(input) ? regex.names.length : 0,
  ),
  "n_group_text(text, text, integer) -> text": withRegex((_, regex, input: string, group: Integer) =>
    groupText(input, regex?.capture(input, 0) ?? [], saturated(group)),
  ),
  "n_group_names(text) -> text": withRegex((_, regex) => regex?.names.join("\n") ?? ""),
  "n_replace_native(text, text, text, integer) -> text": replacing(0),
  "n_replace_first(text, text, text) -> text": replacing(1),
  "n_replace_all_raw(text, text, text) -> text": replacing(0),
  "n_pattern_error(text) -> text":
    ({ runtime }) =>
    (pattern: string) => {
      const compiled = runtime.state(newCache).get(pattern);
      const { problem } = compiled;
      compiled.problem = "";
      return encodeText(problem);
    },
});
