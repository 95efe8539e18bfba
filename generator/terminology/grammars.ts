// The code systems that have a grammar in the place of a list. Each library is loaded at its first use.
import { createRequire } from "node:module";
import { MIMEType } from "node:util";
import { lazy } from "../common/lazy.js";
import { vendored } from "../installation.js";

export const UCUM = "http://unitsofmeasure.org";

export interface Grammar {
  /** What a code should be, to follow "Expected". */
  readonly expected: string;
  /** One of its codes, for test data. */
  readonly sample: string;
  /** Whether the system has a code; undefined if that cannot be told. */
  has(code: string): boolean | undefined;
}

/** The codes come from instances, so there is no end to their number or their length. */
const MAX_REMEMBERED = 5000;
const MAX_LENGTH = 256;

function grammar(expected: string, sample: string, test: Grammar["has"]): Grammar {
  const known = new Map<string, boolean | undefined>();
  return {
    expected,
    sample,
    has(code) {
      const answer = known.get(code);
      if (answer !== undefined || code.length > MAX_LENGTH) return answer;
      if (known.size >= MAX_REMEMBERED) known.clear();
      return known.set(code, test(code)).get(code);
    },
  };
}

const load = (path: string): unknown => createRequire(import.meta.url)(vendored(path));

interface Ucum {
  UcumLhcUtils: { getInstance(): { validateUnitString(code: string): { status: string } } };
}

const ucum = lazy(() => (load("@lhncbc/ucum-lhc/source-cjs/ucumPkg.js") as Ucum).UcumLhcUtils.getInstance());

function isUnit(code: string): boolean {
  // The library passes over spaces at the ends, which UCUM allows nowhere, and keeps its units in a plain object.
  if (code === "" || code !== code.trim() || code in Object.prototype) return false;
  // UCUM has no spaces in annotations either, but HL7's library takes them, and US Core's examples have them.
  const spaceless = code.replace(/\{[^}]*\}/g, (annotation) => annotation.replaceAll(" ", "_"));
  const utilities = ucum();
  // It also logs what it cannot parse, and standard output may be a JSON report.
  const { log } = console;
  console.log = () => {};
  try {
    return utilities.validateUnitString(spaceless).status === "valid";
  } catch {
    return false;
  } finally {
    console.log = log;
  }
}

interface LanguageTag {
  readonly language?: string;
  readonly extendedLanguageSubtags?: readonly string[];
  readonly script?: string;
  readonly region?: string;
  readonly variants?: readonly string[];
}

type ParseTag = (tag: string, options: object) => LanguageTag | undefined;

const parseTag = lazy(() => (load("bcp-47/index.js") as { parse: ParseTag }).parse);

/** The kinds of subtag that IANA registers. */
export const SUBTAG_KINDS = ["language", "extlang", "script", "region", "variant"] as const;

function isRegistered(kind: (typeof SUBTAG_KINDS)[number], subtag: string): boolean {
  const registered = load(`language-subtag-registry/data/json/${kind}.json`) as object;
  const wanted = subtag.toLowerCase();
  // Those for private use are listed as ranges, such as qaa..qtz.
  const isWithin = ([first = "", last = ""]: string[]): boolean =>
    wanted.length === last.length && first <= wanted && wanted <= last;
  return (
    Object.hasOwn(registered, wanted) ||
    Object.keys(registered).some((key) => key.includes("..") && isWithin(key.split("..")))
  );
}

/** Valid as RFC 5646 means it: well formed, and made of registered subtags. */
function isLanguageTag(code: string): boolean {
  let isWellFormed = code !== "";
  const tag = parseTag()(code, { normalize: false, warning: () => (isWellFormed = false) });
  if (!tag || !isWellFormed) return false;
  const subtags = {
    language: tag.language,
    extlang: tag.extendedLanguageSubtags,
    script: tag.script,
    region: tag.region,
    variant: tag.variants,
  };
  return SUBTAG_KINDS.every((kind) => [subtags[kind] ?? []].flat().every((one) => isRegistered(kind, one)));
}

/** Only the form is checked, since many types in daily use were never registered. */
function isMimeType(code: string): boolean | undefined {
  // R4 allows these in CapabilityStatement.format, and the element is not known here.
  if (["xml", "json", "ttl"].includes(code)) return undefined;
  try {
    new MIMEType(code);
    return true;
  } catch {
    return false;
  }
}

const units = grammar("a UCUM unit, such as mg, mm[Hg] or {tablet}", "1", isUnit);
const languages = grammar("a language tag, such as en or en-US", "en", isLanguageTag);
const mimeTypes = grammar("a MIME type, such as text/plain", "text/plain", isMimeType);

export function grammarOf(system: unknown): Grammar | undefined {
  if (system === UCUM) return units;
  if (system === "urn:ietf:bcp:47") return languages;
  return system === "urn:ietf:bcp:13" ? mimeTypes : undefined;
}
