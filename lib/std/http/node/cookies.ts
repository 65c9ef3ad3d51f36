import { Cookie, CookieJar, canonicalDomain } from "tough-cookie";
import { decodeText } from "../../../runtime/text.js";
import type { Operations, Resource } from "../../common/node/resources.js";

/** RFC 6265 lets a client evict past this, least recently used first. */
const [MAX_COOKIES, KEPT_COOKIES] = [3000, 2000];
const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

/** The library's `Cookie`. */
interface Fields {
  readonly name: string;
  readonly value: string;
  readonly domain: string;
  readonly path: string;
  readonly expires: number | null;
  readonly max_age: number | null;
  readonly secure: boolean;
  readonly http_only: boolean;
  readonly same_site: string;
}

function fieldsOf({ key, value, domain, path, expires, maxAge, secure, httpOnly, sameSite }: Cookie): Fields {
  return {
    name: key,
    value,
    domain: domain ?? "",
    path: path ?? "",
    expires: expires instanceof Date ? expires.getTime() : null,
    max_age: Number.isSafeInteger(maxAge) ? (maxAge as number) : null,
    secure,
    http_only: httpOnly,
    same_site: sameSite ?? "",
  };
}

/** Refuses whatever could add an attribute of its own. */
function format({ name, value, domain, path, expires, max_age, secure, http_only, same_site }: Fields): string {
  const isValid =
    TOKEN.test(name) &&
    /^[!#-+\--:<-[\]-~]*$/.test(value) &&
    /^[\w.-]*$/.test(domain) &&
    /^[ -:<-~]*$/.test(path) &&
    /^(strict|lax|none|)$/i.test(same_site);
  if (!isValid) throw new Error("a cookie has a character that is not allowed in it; url_encode its value");
  const cookie = new Cookie({
    key: name,
    value,
    domain: domain || null,
    path: path || null,
    secure,
    httpOnly: http_only,
  });
  if (expires !== null) cookie.expires = new Date(expires);
  cookie.maxAge = max_age;
  // The package leaves out `None`, which to a browser is not the same as nothing.
  return same_site ? `${cookie}; SameSite=${same_site}` : `${cookie}`;
}

export class Jar implements Resource {
  static readonly noun = "cookie jar";
  readonly cookies = new CookieJar(undefined, { allowSecureOnLocal: false });
  readonly #refusedDomains: ReadonlySet<unknown>;
  #stored = 0;

  constructor(refusedDomains: readonly string[]) {
    this.#refusedDomains = new Set(refusedDomains.map((domain) => canonicalDomain(decodeText(domain))));
  }

  async store(url: URL, line: string): Promise<void> {
    const domain = Cookie.parse(line)?.cdomain();
    if (this.#refusedDomains.has(domain) && domain !== url.hostname)
      throw new Error(`cookies for ${domain} are refused`);
    await this.cookies.setCookie(line, url);
    if (++this.#stored <= MAX_COOKIES) return;
    const all = await this.cookies.store.getAllCookies();
    const lastUse = (cookie: Cookie): number =>
      (cookie.expiryTime() ?? Number.POSITIVE_INFINITY) <= Date.now() ? 0 : Number(cookie.lastAccessed);
    const evicted = all.length > MAX_COOKIES ? all.sort((a, b) => lastUse(b) - lastUse(a)).slice(KEPT_COOKIES) : [];
    for (const { domain, path, key } of evicted) await this.cookies.store.removeCookie(domain, path, key);
    this.#stored = all.length - evicted.length;
  }

  close(): void {}
}

export const OPERATIONS: Operations = {
  format: (_, cookie: Fields) => ({ content: format(cookie) }),
  parse: (_, lines: string[]) => ({ cookies: lines.flatMap((line) => Cookie.parse(line) ?? []).map(fieldsOf) }),
  jar: (resources, refusedDomains: string[]) => ({ handle: resources.add(new Jar(refusedDomains)) }),
  get: async (resources, handle: number, url: string) => ({
    cookies: (await resources.get(handle, Jar).cookies.getCookies(decodeText(url), { sort: true })).map(fieldsOf),
  }),
  store: (resources, handle: number, url: string, line: string) =>
    resources.get(handle, Jar).store(new URL(decodeText(url)), line),
  remove: (resources, handle: number, domain: string) =>
    resources.get(handle, Jar).cookies.store.removeCookies(canonicalDomain(decodeText(domain)) ?? "", null),
  clear: (resources, handle: number) => resources.get(handle, Jar).cookies.removeAllCookies(),
};
