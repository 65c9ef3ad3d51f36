/** What follows the `:` in `{value:spec}`. */
import { ABANDON, Cursor } from "./cursor.js";
import { Diagnostics } from "./diagnostic.js";
import { Lexer } from "./lexer.js";
import { parseExpression } from "./parse-expression.js";
import { type FormatFlags, type Interpolation, NO_FLAGS, type Token } from "./token.js";

type Spec = Omit<Interpolation, "span" | "value">;

/** Both give the fill and the flags. Without an alignment, only a sign that starts no expression is a fill. */
const FLAGS_IN_ORDER = /^([^<^>](?=[<^>])|[*=~!@$%&|/,;?])?([<^>]?\s*\+?\s*#?)\s*/u;
const FLAGS_IN_ANY_ORDER = /^([^<^>+#\d](?=[+#]*[<^>])|[*=~!@$%&|/,;?])?([\s+#]*[<^>]?[\s+#]*)/u;
const STYLE = /^(?:[xXobedf]|[jJ]|json|JSON)$/;
/** A digit as the fill, or a text literal, which could run on past the spec. */
const NOT_STANDARD = /^\d+\s*[<^>]|["`]/;

export function scanSpec(lexer: Lexer, start: number, end: number): Spec {
  if (!lexer.file.rules.toTextDrivesFormats) return scanStandardSpec(lexer, start, end);
  // Only the checker knows whether a `to_text` takes the spec, so one that makes no sense here is no error yet.
  const written = lexer.text.slice(start, end);
  const freeForm = { flags: { ...NO_FLAGS, written, isFreeForm: true } };
  if (NOT_STANDARD.test(written)) return freeForm;
  const trial = new Lexer(lexer.file, new Diagnostics());
  const spec = scanStandardSpec(trial, start, end);
  const isStandard = [spec.width, spec.precision].every((size) => !size || isExpression(size, trial.diagnostics));
  return isStandard ? { ...spec, flags: { ...spec.flags, written } } : freeForm;
}

function isExpression(tokens: readonly Token[], diagnostics: Diagnostics): boolean {
  const cursor = new Cursor([...tokens], diagnostics);
  try {
    parseExpression(cursor);
  } catch (thrown) {
    if (thrown !== ABANDON) throw thrown;
    return false;
  }
  return cursor.atEnd && !diagnostics.hasErrors;
}

/** Reads `[fill][flags][0][width][.precision][style]`; width and precision may be expressions. */
function scanStandardSpec(lexer: Lexer, start: number, end: number): Spec {
  const pattern = lexer.file.rules.specsApplyToEveryType ? FLAGS_IN_ANY_ORDER : FLAGS_IN_ORDER;
  const [head, fill = " ", flags] = pattern.exec(lexer.text.slice(start, end)) as RegExpExecArray;
  const sizesStart = start + head.length;
  const rest = lexer.text.slice(sizesStart, end).trimEnd();
  const style = STYLE.test(rest) ? rest : (/(?:^[\d.]*\d|[\w)]\s+|\))([A-Za-z]+)$/.exec(rest)?.[1] ?? "");
  const sizes = rest.slice(0, rest.length - style.length);
  const dot = sizes.startsWith(".") ? 0 : sizes.search(/\.\d+\s*$|(?<=^\d+)\./);
  const tokensOf = (from: number, to: number): Token[] | undefined => {
    if (from >= to) return undefined;
    const part = sizes.slice(from, to).trim();
    const span = lexer.span(sizesStart + from, sizesStart + to);
    if (/^\d{1,15}$/.test(part)) {
      return [
        { ...span, kind: "integer", spelling: "", value: BigInt(part) },
        { ...span, kind: "end", spelling: "" },
      ];
    }
    lexer.at = span.start;
    return lexer.tokenize(span.end, false);
  };
  return {
    flags: {
      fill,
      align: (/[<^>]/.exec(flags)?.[0] ?? "") as FormatFlags["align"],
      plus: flags.includes("+"),
      alternate: flags.includes("#"),
      zero: /^0\d/.test(sizes),
      style,
    },
    width: tokensOf(0, dot < 0 ? sizes.length : dot),
    precision: dot < 0 ? undefined : tokensOf(dot + 1, sizes.length),
  };
}
