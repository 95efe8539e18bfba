import { remembered } from "../common/json.js";
import { UrlTable } from "../runtime/guards.js";

/** The input can hold any number of URLs, and ones that all look alike to the table, so both stores have a bound. */
const MAX_QUICK = 256;
const MAX_OTHERS = 10_000;

/** Remembers what definitions say of a URL that instances name. The first few are found without hashing them. */
export function byUrl<Facts extends object>(lookUp: (url: string) => Facts): (url: string) => Facts {
  const quick = new UrlTable<Facts>(1024);
  const others = new Map<string, Facts>();
  let count = 0;
  const learn = (url: string): Facts => {
    if (others.size >= MAX_OTHERS) others.clear();
    const facts = remembered(others, url, () => lookUp(url));
    if (count++ < MAX_QUICK) quick.set(url, facts);
    return facts;
  };
  return (url) => quick.get(url) ?? learn(url);
}
