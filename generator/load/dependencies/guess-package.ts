import { urlOf } from "../../common/canonical.js";
import { CORE_STRUCTURES } from "../core.js";
import type { Reference } from "./canonical-references.js";

/** The score of a package whose id spells out the URL. If that one cannot serve it, no other is tried. */
export const HOME = 1;

/** Packages whose ids say nothing of their URLs. They are large, and hold nothing else that a guide needs. */
const KNOWN_HOMES: readonly (readonly [id: RegExp, url: RegExp])[] = [
  [/^us\.nlm\.vsac$/, /^https?:\/\/cts\.nlm\.nih\.gov\//],
  [/^us\.cdc\.phinvads$/, /^https?:\/\/phinvads\.cdc\.gov\//],
  [/^hl7\.terminology(\.r\d+b?)?$/, /^https?:\/\/terminology\.hl7\.org\//],
  [/^hl7\.fhir\.uv\.extensions(\.r\d+b?)?$/, /^http:\/\/hl7\.org\/fhir\/(extensions\/|[A-Z]\w+\/)/],
  [/^hl7\.fhir\.uv\.xver-r5(\.r4b?)?$/, /^http:\/\/hl7\.org\/fhir\/(5\.0|uv\/xver)\//],
  [/^hl7\.fhir\.uv\.xver-r4b?\.r\d+b?$/, /^http:\/\/hl7\.org\/fhir\/(4\.[03]|uv\/xver)\//],
  [/^hl7\.fhir\.uv\.tools(\.r\d+b?)?$/, /^http:\/\/hl7\.org\/fhir\/tools\//],
];

/** Code systems that no package holds in full, for their size or their licence. */
const EXTERNAL =
  /^(urn:(ietf|iso):|https?:\/\/(www\.)?(snomed\.info|loinc\.org|unitsofmeasure\.org|nlm\.nih\.gov|ama-assn\.org|cms\.gov|nubc\.org|nucc\.org|ada\.org|whocc\.no|(\w+\.)?x12\.org|hl7\.org\/fhir\/sid)(\/|\||$))/;

/** Whether no package is worth fetching for it. Logical models derive from R5's `Base`, which is empty. */
export function isExternal({ kind, canonical }: Reference): boolean {
  return kind === "StructureDefinition"
    ? urlOf(canonical) === `${CORE_STRUCTURES}Base`
    : EXTERNAL.test(canonical);
}

/** Whether this is one of the packages that guides share, and often use without declaring. */
export function isCommonPackage(id: string): boolean {
  return KNOWN_HOMES.some(([pattern]) => pattern.test(id.toLowerCase()));
}

/** HL7 and IHE name their guides after their URLs, so a package whose id does not match can be ruled out. */
export function isNamedAfterUrl(id: string): boolean {
  return /^(hl7\.fhir|ihe)\./i.test(id);
}

function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[a-z0-9]+/g) ?? [];
}

/**
 * How likely a package is to hold a definition, judged before it is fetched: `HOME` or more when it should,
 * below zero when it cannot.
 */
export function chanceOfHolding(
  { id, canonical: base }: { id: string; canonical?: string | undefined },
  reference: Reference,
): number {
  const { kind, canonical } = reference;
  const known = KNOWN_HOMES.find(([pattern]) => pattern.test(id.toLowerCase()));
  if (known?.[1].test(canonical)) return HOME;
  // HL7's terminology also carries code systems of other bodies, under their URLs.
  if (known)
    return /^hl7\.terminology/i.test(id) && kind === "CodeSystem" && !canonical.includes("/ValueSet/")
      ? 0
      : -1;
  if (base && canonical.startsWith(`${base}/${kind}/`)) return HOME;

  const inUrl = new Set(wordsOf(canonical.replace(/\/[A-Z]\w+\/[^/]*$/, "")));
  const inId = wordsOf(id).filter((word) => !/^(fhir|uv|r\d+b?)$/.test(word));
  const matched = inId.filter((word) => inUrl.has(word)).length;
  if (matched > 1 && matched === inId.length) return HOME + matched;
  if (isNamedAfterUrl(id) && /^http:\/\/hl7\.org\/fhir\/[A-Z\d]/.test(canonical)) return -1;
  return matched / (inId.length + 1);
}
