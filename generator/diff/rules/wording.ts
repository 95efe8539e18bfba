import { isDigest, PROSE, proseDigest } from "../../constraints/records.js";
import { finding, type Finding } from "../changes.js";
import type { Rule } from "./pair.js";

const QUOTED = 200;

function quote(text: string): string {
  const line = [...text.replace(/\s+/g, " ").trim()];
  return `"${line.slice(0, QUOTED).join("")}${line.length > QUOTED ? "…" : ""}"`;
}

export function compareText(name: string, old: string | undefined, now: string | undefined): Finding[] {
  if (old === now || proseDigest(old ?? "") === proseDigest(now ?? "")) return [];
  if (!now) return [finding("wording", `The ${name} is removed.`)];
  const from = old && !isDigest(old) && old.length <= QUOTED ? ` from ${quote(old)}` : "";
  return [finding("wording", `The ${name} changes${isDigest(now) ? "" : `${from} to ${quote(now)}`}.`)];
}

export const wordingRule: Rule = ({ element: { rules: old } }, { element: { rules: now } }) => [
  ...compareText("short text", old.short, now.short),
  ...PROSE.flatMap((name) => compareText(name === "requirements" ? "rationale" : name, old[name], now[name])),
];
