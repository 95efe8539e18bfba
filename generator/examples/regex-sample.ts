const TOKEN =
  /\[\^?\]?(?:\\.|[^\]\\])*\]|\\[pP]\{\w+\}|\\u[\da-fA-F]{4}|\\.|\((?:\?(?:<?[=!]|<\w+>|:))?|\{\d+(?:,\d*)?\}\??|[*+?]\??|./gsu;
const PREFERRED = "1Aa-_. ";
const MAX_LENGTH = 1000;

/** A short text that a regular expression is likely to match. Lookarounds and back references are passed over. */
export function sampleOf(regex: string): string {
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
      const times = quantifier?.startsWith("?") ? 0 : Number(/\d+/.exec(quantifier ?? "")?.[0] ?? 1) || 1;
      branches.push((branches.pop() + atom.repeat(Math.min(times, MAX_LENGTH))).slice(0, MAX_LENGTH));
    }
    return branches.find(Boolean) ?? "";
  };
  return group();
}

function characterOf(token: string): string {
  if (/^(?:[$^]|\\[bBAzZ1-9])$/.test(token)) return "";
  if (token !== "." && !/^[[\\]./s.test(token)) return token;
  if (token.startsWith("\\u")) return String.fromCharCode(parseInt(token.slice(2), 16));
  try {
    const pattern = new RegExp(token, /\\p/i.test(token) ? "u" : "");
    return [...PREFERRED, ...token].find((character) => pattern.test(character)) ?? "";
  } catch {
    // The guard reports an expression that it cannot use; an example has no more to go by.
    return "";
  }
}
