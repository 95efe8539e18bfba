import { readRegex } from "../runtime/values.js";

const TOKEN =
  /\[\^?\]?(?:\\.|[^\]\\])*\]|\\[pP]\{\w+\}|\\u[\da-fA-F]{4}|\\.|\((?:\?(?:<?[=!]|<\w+>|:))?|\{\d+(?:,\d*)?\}\??|[*+?]\??|./gsu;
const PREFERRED = "1Aa-_. ";
const MAX_LENGTH = 1000;

/**
 * A text that a regular expression is likely to match: a short one, or one as near to `length` as its repeats
 * allow. Of several branches it takes the first, or the last. Lookarounds and back references are passed over.
 */
export function sampleOf(regex: string, length?: number, branch: "first" | "last" = "first"): string {
  let spare = length === undefined ? 0 : length - sampleOf(regex, undefined, branch).length;
  const tokens = [...(regex.match(TOKEN) ?? [])];
  const group = (): string => {
    const branches = [""];
    for (let token = tokens.shift(); token !== undefined && token !== ")"; token = tokens.shift()) {
      if (token === "|") {
        branches.push("");
        continue;
      }
      const inner = token.startsWith("(") ? group() : characterOf(token);
      const atom = /^\(\?<?[=!]/.test(token) ? "" : inner;
      const quantifier = /^(?:[*+?]|\{\d)/.test(tokens[0] ?? "") ? tokens.shift() : undefined;
      // FHIR has no empty strings, so what may repeat is there once.
      let times = quantifier?.startsWith("?") ? 0 : Number(/\d+/.exec(quantifier ?? "")?.[0] ?? 1) || 1;
      for (; atom && spare >= atom.length && times < mostOf(quantifier); times++) spare -= atom.length;
      branches.push((branches.pop() + atom.repeat(Math.min(times, MAX_LENGTH))).slice(0, MAX_LENGTH));
    }
    return (branch === "first" ? branches.find(Boolean) : branches.findLast(Boolean)) ?? "";
  };
  return group();
}

function mostOf(quantifier: string = "?"): number {
  if (quantifier.startsWith("?")) return 1;
  return Number(/(\d+)\}/.exec(quantifier)?.[1] ?? MAX_LENGTH);
}

function characterOf(token: string): string {
  if (/^(?:[$^]|\\[bBAzZ1-9])$/.test(token)) return "";
  if (token !== "." && !/^[[\\]./s.test(token)) return token;
  if (token.startsWith("\\u")) return String.fromCharCode(parseInt(token.slice(2), 16));
  const pattern = readRegex(token, "find");
  // The guard reports an expression that it cannot use; an example has no more to go by.
  if (typeof pattern === "string") return "";
  return [...PREFERRED, ...token].find((character) => pattern.test(character)) ?? "";
}
