import { Failure } from "../../runtime/failure.js";
import type { Shape } from "../../runtime/shape.js";
import type { CallSite, Native, Natives } from "./native.js";

function nameOf({ kind, element }: Shape): string {
  return kind === "vector" && element ? `vector<${nameOf(element)}>` : kind;
}

function typesAt({ parameters, result }: CallSite): string {
  const list = parameters.map(({ shape }) => nameOf(shape)).join(", ");
  return result.shape.kind === "void" ? `(${list})` : `(${list}) -> ${nameOf(result.shape)}`;
}

/**
 * Takes natives by their signatures, as in `n_spans(text, text, integer) -> vector<integer>`. Symbols have no
 * package in their name, so another package's function of that name and other types must not reach ours.
 */
export function bySignature(natives: Natives): Natives {
  const rows = Object.entries(natives).map(([signature, native]): [string, Native] => {
    const symbol = signature.slice(0, signature.indexOf("("));
    const refuse = (site: CallSite) => (): never => {
      throw new Failure(
        `native function not loaded: '${symbol}${typesAt(site)}'`,
        `The one that loft-jit has under this name is ${signature}.`,
      );
    };
    return [symbol, (site) => (symbol + typesAt(site) === signature ? native(site) : refuse(site))];
  });
  return Object.fromEntries(rows);
}
