import type { Field, Value } from "../model/types.js";
import type { Mentions } from "./invariant-hints.js";
import { isDemanded, type Demands } from "./required-paths.js";

/** How many of the types of a choice, or of the profiles of an element, are worth a try. */
export const MAX_OPTIONS = 3;

/** The types of a choice that are worth a try, the likeliest first. */
export function likelyVariants(
  { variants }: Field,
  demands: Demands,
  mentions: Mentions,
  isMentioned: boolean,
): Value[] {
  const demanded = variants.filter(({ key }) => isDemanded(demands, key));
  if (demanded.length > 0) return demanded;
  const known = variants.filter(({ kind }) => kind !== "unknown");
  const plain = variants.length > MAX_OPTIONS * 2 ? variants.filter(({ type }) => type === "string") : [];
  const usual = [...new Set([...plain, ...known, ...variants])].slice(0, isMentioned ? MAX_OPTIONS : 1);
  const named = variants.filter(
    ({ key, type }) => mentions.names.has(key) || (isMentioned && mentions.names.has(type)),
  );
  const sliced = variants.filter(({ typeSlice }) => typeSlice).slice(0, MAX_OPTIONS);
  const compared = isMentioned ? variants.filter(({ type }) => isComparable(type, mentions)) : [];
  return [...new Set([...usual, ...named, ...sliced, ...compared])];
}

/** Whether an invariant has a literal that a value of this type can be compared with. */
function isComparable(type: string, { literals }: Mentions): boolean {
  return literals.some(([, literal, role]) =>
    role === "date"
      ? /^date(Time)?$/.test(type)
      : role === "value" && typeof literal === "number" && /^(integer|decimal)$/.test(type),
  );
}
