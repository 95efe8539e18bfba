import { splitCanonical } from "../common/canonical.js";
import type { Check, Run } from "../runtime/guards.js";
import { foldCode } from "../runtime/values.js";
import { grammarOf } from "../terminology/grammars.js";
import { byUrl } from "./by-url.js";
import { checkGrammar } from "./code-checks.js";

export type CodeStatus = "active" | "inactive" | "not selectable";

export interface KnownVersion {
  readonly version: string;
  /** By code, in the form that `foldCode` gives. */
  readonly codes: ReadonlyMap<string, CodeStatus>;
  readonly ignoresCase: boolean;
  /** By the same codes: the display, and the designations of the system and its supplements. */
  readonly displays: ReadonlyMap<string, readonly string[]>;
  /** That of the displays, without a region. */
  readonly language: string;
}

export interface KnownCodes {
  /** Every version that is loaded. */
  readonly versions: readonly KnownVersion[];
  /** Whether a code may mean something else in another version. */
  readonly needsVersion: boolean;
  /** Whether codes may have been added since, as they have to R4's copies of what others maintain. */
  readonly mayBeStale: boolean;
}

/** A StructureDefinition is a system too, whose codes are the ids of its elements. */
interface Structure {
  readonly root: string;
}

/** What the `system` of a Coding turns out to name. */
export type SystemFacts = KnownCodes | Structure | "value set" | "supplement" | "unknown";

/** Holds each Coding to its code system, where all of that is known. */
export function codingCheck(lookUp: (system: string) => SystemFacts): Check {
  const systemAt = byUrl((system) => {
    // A version has its own element, but the HL7 validator reads one at the end of the URL too.
    const { url, version: pinned } = splitCanonical(system);
    const known = grammarOf(system) ? undefined : lookUp(url);
    return { known, pinned, advice: known === "unknown" ? adviceFor(system, lookUp) : undefined };
  });
  return (coding, run) => {
    const { system, code } = coding;
    if (typeof system !== "string") return;
    const { known, pinned, advice } = systemAt(system);
    if (!known) return checkGrammar(run, system, code);
    if (known === "value set" || known === "supplement") {
      const message = `This is a ${known}. Name the code system of the code.`;
      run.error("value", "code-system", message, "system");
    } else if (typeof code !== "string" || code.trim() === "") return;
    else if (known === "unknown") {
      // The HL7 validator leaves the codings of a concept to a server, and refuses the others.
      const report = run.frame.key === "coding" || advice === A_PAGE ? "warn" : "error";
      if (advice) run[report]("value", "code-system", advice, "system");
    } else if ("root" in known) {
      const message =
        "This system is a StructureDefinition, so the code must be the id of one of its elements.";
      if (code.split(".", 1)[0] !== known.root) run.error("code-invalid", "code-system", message, "code");
    } else {
      const { version = pinned, display } = coding;
      checkCode(run, system, code, version, known);
      if (typeof display === "string" && run.wantsNotes) checkDisplay(run, system, code, display, known);
    }
  };
}

const WELL_KNOWN = [
  "http://snomed.info/sct",
  "http://loinc.org",
  "http://unitsofmeasure.org",
  "http://www.nlm.nih.gov/research/umls/rxnorm",
];

/** Only a warning, since one of R4's own examples has it. */
const A_PAGE = "This is a page of the specification. Use the code system's own URL, which that page gives.";

/** For a system that is not loaded: what is wrong with it, if it is a known misspelling. */
function adviceFor(system: string, lookUp: (system: string) => SystemFacts): string | undefined {
  // A longer URL names a value set or an edition.
  const meant = WELL_KNOWN.find((url) => system.length > url.length && system.startsWith(url));
  if (meant) return `Expected ${meant}, with nothing after it.`;
  if (
    /^https?:\/\/build\.fhir\.org/.test(system) ||
    /^https?:\/\/(www\.)?hl7\.org\/fhir.*\.html$/.test(system)
  )
    return A_PAGE;
  const plain = system.replace(/^https:/, "http:");
  if (plain !== system && (WELL_KNOWN.includes(plain) || typeof lookUp(plain) === "object"))
    return `Expected ${plain}, which starts with http: and not https:.`;
  return undefined;
}

export function withoutRegion(language: string): string {
  return language.replace(/-.*/, "").toLowerCase();
}

/** Letter case and spacing do not change what a display says. */
function plain(display: string): string {
  return display.trim().replace(/\s+/g, " ").toLowerCase();
}

/** The message does not give the right display, since that would tell a log what the code is. */
function checkDisplay(run: Run, system: string, code: string, display: string, known: KnownCodes): void {
  let isWrong = false;
  for (const loaded of known.versions) {
    const displays = loaded.displays.get(foldCode(code, loaded.ignoresCase));
    if (!displays) continue;
    if (displays.includes(display) || displays.map(plain).includes(plain(display))) return;
    const language = run.place.resource?.language ?? run.place.parent?.resource?.language;
    // A resource in another language may well translate it.
    isWrong ||= typeof language !== "string" || withoutRegion(language) === loaded.language;
  }
  if (!isWrong) return;
  const message = `The display is none of those that ${known.mayBeStale ? "the loaded version of " : ""}the code system ${system} gives this code.`;
  run.warn("value", "display", message, "display");
}

function hasVersion({ versions }: KnownCodes, version: unknown): boolean {
  return versions.some((loaded) => loaded.version === version);
}

/** A Coding that names a version which is loaded answers to that one alone. */
function checkCode(run: Run, system: string, code: string, version: unknown, known: KnownCodes): void {
  if (known.needsVersion && version === undefined)
    run.warn("required", "code-system", `The code system ${system} asks for a version. Add one.`, "version");
  const isLoaded = version !== undefined && hasVersion(known, version);
  let status: CodeStatus | undefined;
  for (const loaded of known.versions) {
    if (!isLoaded || loaded.version === version)
      status = loaded.codes.get(foldCode(code, loaded.ignoresCase)) ?? status;
    if (status === "active") return;
  }
  if (status)
    return run.warn(
      "business-rule",
      "code-status",
      `The code is ${status} in the code system ${system}.`,
      "code",
    );
  const isSure = !known.mayBeStale && (version === undefined || isLoaded);
  const message = `The code is not in ${isSure ? (isLoaded ? "this version of " : "") : "the loaded version of "}the code system ${system}.`;
  run[isSure ? "error" : "warn"]("code-invalid", "code-system", message, "code");
}
