// What a listed kind of disagreement is, and the tests from which the kinds are made.
import { CORE_STRUCTURES } from "../../../generator/load/index.js";
import { isSameElement, isWithin, valueAt, type Disagreement, type OurIssue } from "../compare.js";
import type { Item } from "../fitted/parts.js";
import type { TheirError } from "../hl7-validator.js";
import { slotsOf } from "../tree.js";

export interface Case {
  /** The instance, or the profile whose snapshot is compared. */
  resource: any;
  /** A profile and those that it derives from. */
  lineage(url: string): any[];
  /** Whether all the codes of a system are loaded. */
  knowsSystem(url: string, version?: string): boolean;
  codeSystem(url: string): any;
  valueSet(url: string): any;
  questionnaire(url: string): any;
  /** The value at a path of the instance, with what the core says of it. */
  itemAt(path: string): Item | undefined;
  /** The snapshots that the validator has of the profiles that apply. They are fetched only for a case that needs them. */
  theirSnapshots?: any[];
  ours: readonly OurIssue[];
  theirs: readonly TheirError[];
}

type Test = (found: Disagreement, facts: Case) => boolean;

export interface Kind {
  name: string;
  /**
   * - `server`: one of the two would need a terminology server, or a package that is not at hand.
   * - `not-checked`: igsmith says so, at that element or one around it.
   * - `specification`: it is on igsmith's side.
   * - `consequence`: both find the fault, and differ in what else they report because of it.
   */
  reason: "server" | "not-checked" | "specification" | "consequence";
  why: string;
  covers: Test;
}

/**
 * A kind whose effects are too many to describe. It covers a case only if no disagreement is left once the
 * cause is taken out of the instance, and both validators are asked again.
 */
export interface Cause extends Kind {
  /** Changes the resource, and says whether it had the cause. */
  remove(resource: any, facts: Case): boolean;
  /** The change leaves the meaning as it is, so igsmith must report the same errors after it. */
  isRestatement?: boolean;
}

const only =
  (side: Disagreement["side"]) =>
  (rule: RegExp, ...tests: Test[]): Test =>
  (found, facts) =>
    found.side === side && rule.test(found.rule) && tests.every((test) => test(found, facts));
export const [ours, theirs, snapshot] = [only("ours"), only("theirs"), only("snapshot")];
export const either =
  (...tests: Test[]): Test =>
  (found, facts) =>
    tests.some((test) => test(found, facts));

export const says =
  (text: RegExp): Test =>
  ({ message }) =>
    text.test(message);
export const at =
  (place: RegExp): Test =>
  ({ path }) =>
    place.test(path);
export const valueIs =
  (test: (value: any) => boolean): Test =>
  ({ path }, { resource }) =>
    test(valueAt(resource, path));

/** igsmith has a note or warning with these words, at the element, around it or just inside it. */
export const noted =
  (words: RegExp): Test =>
  ({ path }, facts) =>
    facts.ours.some(
      (issue) =>
        issue.severity !== "error" &&
        words.test(issue.message) &&
        (isWithin(path, issue.path) || isSameElement(path, issue.path)),
    );

/** The validator gives up on a slicing anywhere in the case, with these words. */
export const cannotSlice =
  (words: RegExp): Test =>
  (_, facts) =>
    facts.theirs.some(({ id, message }) => id === "SLICING_CANNOT_BE_EVALUATED" && words.test(message));

/** What a profile's differentials say; by default those of the case's own profile. */
export function elementsOf(
  { resource, lineage }: Case,
  url: string = resource.meta?.profile?.[0] ?? resource.url,
): any[] {
  return lineage(String(url)).flatMap(({ differential }) => differential?.element ?? []);
}

/** The same, with the profiles that those name as types or targets. */
export function allElementsOf(facts: Case): any[] {
  const elements = new Set(elementsOf(facts));
  for (const { type = [] } of elements)
    for (const url of type.flatMap(({ profile = [], targetProfile = [] }: any) => [
      ...profile,
      ...targetProfile,
    ]))
      if (!url.startsWith(CORE_STRUCTURES))
        for (const element of elementsOf(facts, url)) elements.add(element);
  return [...elements];
}

/** One of those says something that passes the test, at an element whose name is on the disagreement's path. */
export const stated =
  (test: (element: any) => unknown): Test =>
  ({ path }, facts) =>
    allElementsOf(facts).some(
      (element) => test(element) && path.includes(`.${element.path.split(".").at(-1).replace("[x]", "")}`),
    );

/** Whether one of the profiles that the instance claims needs a definition that is not loaded. */
export const needsPackage = (facts: Case): boolean =>
  slotsOf(facts.resource)
    .flatMap(({ path, value }) => (/\.meta\.profile\[\d+\]$/.test(path) ? String(value) : []))
    .flatMap((url) => facts.lineage(url))
    .flatMap(({ baseDefinition = [], differential }) =>
      [
        baseDefinition,
        ...(differential?.element ?? []).flatMap(({ type = [] }: any) =>
          type.flatMap(({ profile = [] }: any) => profile),
        ),
      ].flat(),
    )
    .some((url) => facts.lineage(url).length === 0);

/** Whether the profile, or an extension that it names, closes the slicing of a choice with a type left out. */
export const leavesTypeOut: Test = (_, facts) => {
  const own = elementsOf(facts);
  const named = own.flatMap(({ type = [] }) => type.flatMap(({ profile = [] }: any) => profile));
  return [own, ...named.map((url) => elementsOf(facts, url))].some((elements) =>
    elements.some(({ id, slicing, type }) => {
      const slices = elements.filter((other) => other.sliceName && other.id === `${id}:${other.sliceName}`);
      return id?.endsWith("[x]") && slicing?.rules === "closed" && slices.length < (type?.length ?? Infinity);
    }),
  );
};

/** Whether a disagreement's path or message names the element, by the last step of its path. */
export const isAbout = (
  { path, message = "" }: { path: string; message?: string },
  element: string,
): boolean =>
  `${path} ${/^Slice '\S+/.exec(message) ?? ""}`.includes(
    `.${element.split(".").at(-1)!.replace("[x]", "")}`,
  );

/** igsmith has an error of this rule at the element, or inside it. */
export const hasError = (facts: Case, rule: RegExp, path: string): boolean =>
  facts.ours.some(
    (issue) => issue.severity === "error" && rule.test(issue.rule) && isWithin(issue.path, path),
  );

export const isInvariant = ({ side, rule, code }: Disagreement): boolean =>
  side === "ours" ? code === "invariant" && rule !== "ele-1" : /#|DOM3/.test(rule);

export const GRAMMARS = /unitsofmeasure\.org|urn:ietf:bcp:(13|47)/;
export const MALFORMED = /^(json-type|resource-type|unknown-property|empty|ele-1|choice)$/;
export const BUNDLE_LINKS =
  /^(bundle-(reference|reachable|link)$|reference-(ambiguous|format)$|Bundle_BUNDLE_(Entry|FullUrl)_|BUNDLE_BUNDLE_ENTRY_(NOT)?FOUND|BUNDLE_SEARCH_ENTRY_WRONG)/;
export const TERMINOLOGY =
  /^(Terminology_TX_(NoValid|Confirm)|UNABLE_TO_INFER_CODESYSTEM|UNKNOWN_CODESYSTEM|Unknown_Code|None_of_the_provided)/;
export const DEFINITION_SENSE =
  /^(CONCEPTMAP|SM|MEASURE|IG|SD|ED|VALUESET|CODESYSTEM|SEARCHPARAMETER|CAPABILITYSTATEMENT|OPDEF|CodeSystem_CS|ERROR_GENERATING|VALIDATION_HL7)_/;
