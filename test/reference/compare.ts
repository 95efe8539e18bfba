// Holds the errors of one validator against the other's, element by element.
import type { TheirError } from "./hl7-validator.js";
import { slotsOf, type Slot } from "./tree.js";

export interface OurIssue {
  severity: string;
  code?: string;
  profile?: string;
  rule: string;
  path: string;
  message: string;
}

/** An error that the other side has nothing for, or a fact in which two snapshots differ. */
export interface Disagreement {
  side: "ours" | "theirs" | "snapshot";
  /** Our rule, or the validator's message id. */
  rule: string;
  /** FHIR's issue type, for an error of ours. */
  code?: string | undefined;
  path: string;
  message: string;
}

/** The steps of a path, in a form that both validators' ways of writing it come to. */
export function stepsOf(path: string): string[] {
  return path
    .replace(/\/\*.*?\*\//gs, "")
    .replace(/(?:\[x\])?\.ofType\((\w)(\w*)\)/g, (_, first, rest) => first.toUpperCase() + rest)
    .replace(/\[url='.*?'\]/gs, "")
    .replace(/\.resolve\(\).*/, "")
    .split(".")
    .slice(1)
    .map((step) => step.replace(/^_/, ""));
}

function isSameStep(a: string, b: string): boolean {
  const [left, right] = [a, b].map((step) => /^(.*?)(\[x\])?(?:\[(\d+)\])?$/s.exec(step)!) as [
    RegExpExecArray,
    RegExpExecArray,
  ];
  if (left[3] && right[3] && left[3] !== right[3]) return false;
  return (
    left[1] === right[1] ||
    (!!left[2] && right[1]!.startsWith(left[1]!)) ||
    (!!right[2] && left[1]!.startsWith(right[1]!))
  );
}

/** Whether `inner` is `outer`, or at most `depth` steps inside it. */
export function isWithin(inner: string, outer: string, depth = Infinity): boolean {
  const [long, short] = [stepsOf(inner), stepsOf(outer)];
  const extra = long.length - short.length;
  return extra >= 0 && extra <= depth && short.every((step, index) => isSameStep(step, long[index]!));
}

/** One validator puts a missing, unknown or surplus element at the element, and the other at its parent. */
export const isSameElement = (a: string, b: string): boolean => isWithin(a, b, 1) || isWithin(b, a, 1);

/** Our rules that refuse an element as a whole. What is inside it then has no meaning to agree on. */
const REFUSAL = /^(json-type|unknown-property|choice|choice-type|prohibited|item-disabled)$/;

/** Rules that judge a value as a whole, where the other validator may name the part that is at fault. */
const OURS_OF_A_WHOLE = /^(fixed|pattern|binding|profile-choice)$/;
const THEIRS_OF_A_WHOLE = /^(Validation_VAL_Profile_NoMatch|BUNDLE_BUNDLE_ENTRY_MULTIPLE_PROFILES_NO_MATCH)$/;

/** HL7's validator reports a target that fails its profile at the reference, and igsmith in the target. */
function targetsOf(resource: unknown, { id, message }: TheirError): string[] {
  const reference = id === "Reference_REF_CantMatchChoice" && / for (\S+) among/.exec(message)?.[1];
  if (!reference) return [];
  if (reference === "#") return ["Resource"];
  const url = reference.replace(/\/_history\/.*/, "");
  return slotsOf(resource).flatMap(({ name, path, value, holder }) => {
    const isTarget =
      name === "contained"
        ? `#${value?.id}` === url
        : name === "resource" &&
          (String(holder.fullUrl).endsWith(url) || `${value?.resourceType}/${value?.id}` === url);
    return isTarget ? [path] : [];
  });
}

/** A path in a response, as HL7's validator writes it. */
export const withoutAnswers = (path: string): string => path.replace(/\.answer\[\d+\](?=\.item)/g, "");

/** The elements that an error of HL7's validator may mean. */
function placesOf(resource: unknown, { id, path, message }: TheirError, isExact = false): string[] {
  // It puts a reference that misses its entry at the Bundle, and quotes its path.
  const quoted =
    /^BUNDLE_BUNDLE_ENTRY_(NOTFOUND|FOUND)_/.test(id) && / \((\w+\.entry\[\S+)\)/.exec(message)?.[1];
  if (quoted) return [quoted];
  // Some of its rules for documents and messages count from 1.
  if (/^Bundle_BUNDLE_Entry_|^BUNDLE_BUNDLE_ENTRY_(FOUND|NOTFOUND)/.test(id)) {
    const inner = path.lastIndexOf(".entry[", path.search(/\.section|$/));
    const fromZero =
      path.slice(0, inner) +
      path.slice(inner).replace(/(?<!focus)\[(\d+)\]/g, (_, index) => `[${index - 1}]`);
    return inner < 0 ? [path] : [path, fromZero];
  }
  // It leaves the answer out of the path of an item below a question.
  if (
    /^(Questionnaire_QR_|No response answer|Structural Error)/i.test(id) &&
    /\.item\[/.test(path) &&
    !isExact
  ) {
    const flat = (text: string) => stepsOf(withoutAnswers(text)).join();
    const meant = slotsOf(resource).filter((slot) => flat(slot.path) === flat(path));
    const answers = (slot: Slot) =>
      [slot.value?.answer ?? []].flat().map((_, index) => `${slot.path}.answer[${index}]`);
    // What is missing below a question, it puts at the question.
    const isBelow = /^(No response answer|Structural Error)|_(OnlyOneI|Order)$/.test(id);
    return [path, ...meant.flatMap((slot) => [slot.path, ...(isBelow ? answers(slot) : [])])].flatMap(
      (place) => placesOf(resource, { id, path: place, message }, true),
    );
  }
  // It puts a fault of an item's link id at what holds the item, and that of a condition at its item.
  const below = /^Questionnaire_QR_Item_(NoLinkId|NotFound)$/.test(id)
    ? /^(answer\[\d+\]\.)?item\[\d+\]$/
    : /^Questionnaire_Q_EnableWhen_(NoTarget|NoLink|Self|IsInner)$/.test(id) && /^enableWhen\[\d+\]$/;
  if (below) {
    const isMeant = (slot: Slot) =>
      isWithin(slot.path, path) && below.test(stepsOf(slot.path).slice(stepsOf(path).length).join("."));
    return [
      path,
      ...slotsOf(resource)
        .filter(isMeant)
        .map((slot) => slot.path),
    ];
  }
  // Either of two elements with one id may be called the duplicate.
  if (id === "DUPLICATE_ID") {
    const twins = slotsOf(resource).filter(
      ({ key, value }) => key === "id" && message.includes(`'${value}'`),
    );
    return [path, ...twins.map((slot) => slot.path)];
  }
  // It puts a fault of any entry's fullUrl at the first entry, and quotes the one that it means.
  if (!id.startsWith("BUNDLE_ENTRY_URL_")) return [path];
  const meant = slotsOf(resource).filter(
    ({ name, value }) => name === "fullUrl" && message.includes(`'${value}'`),
  );
  return meant.length > 0 ? meant.map((slot) => slot.path) : [path];
}

export function compare(
  resource: unknown,
  issues: readonly OurIssue[],
  errors: readonly TheirError[],
): Disagreement[] {
  const ours = issues.filter(({ severity }) => severity === "error");
  // Where a value meets none of several profiles, it adds why each of them failed.
  const isDetail = ({ message, path }: TheirError) =>
    message.includes("(validating against ") &&
    errors.some((other) => THEIRS_OF_A_WHOLE.test(other.id) && isWithin(path, other.path));
  const theirs = errors
    .filter((error) => !isDetail(error))
    .map((error) => ({
      ...error,
      places: placesOf(resource, error),
      // An error with no place, as when its parser gives up, is about the whole resource.
      wholes:
        THEIRS_OF_A_WHOLE.test(error.id) || (!error.id && !error.path)
          ? [error.path]
          : targetsOf(resource, error),
    }));
  const meet = (own: OurIssue, other: (typeof theirs)[number]) =>
    other.places.some((path) => isSameElement(own.path, path)) ||
    other.wholes.some((path) => isWithin(own.path, path)) ||
    (OURS_OF_A_WHOLE.test(own.rule) && isWithin(other.path, own.path));
  const isMet = (own: OurIssue) => theirs.some((other) => meet(own, other));
  const refused = ours.filter((own) => REFUSAL.test(own.rule) && stepsOf(own.path).length > 0 && isMet(own));
  const isMoot = (error: { path: string; places?: string[] }) =>
    refused.some(({ rule, path }) =>
      (error.places ?? [error.path]).some((place) =>
        isWithin(place, rule === "choice" ? path.replace(/(?<=\.[a-z]+)[A-Z]\w*$/, "[x]") : path),
      ),
    );
  // A target's own errors are compared where they stand, and the failure of its profile only repeats them.
  const isEcho = ({ wholes, path }: (typeof theirs)[number]) =>
    path !== "" &&
    theirs.some((other) => other.path !== path && wholes.some((whole) => isWithin(other.path, whole)));
  // So does a value that meets none of several profiles.
  const isOwnEcho = ({ rule, path }: OurIssue) =>
    rule === "profile-choice" && ours.some((other) => other.rule !== rule && isWithin(other.path, path));
  return [
    ...ours
      .filter((own) => !isMet(own) && !isMoot(own) && !isOwnEcho(own))
      .map(({ rule, code, path, message }) => ({ side: "ours" as const, rule, code, path, message })),
    ...theirs
      .filter((other) => !ours.some((own) => meet(own, other)) && !isMoot(other) && !isEcho(other))
      .map(({ id, path, message }) => ({ side: "theirs" as const, rule: id, path, message })),
  ];
}

/** What a path of either validator leads to. */
export function valueAt(resource: any, path: string): any {
  return stepsOf(path).reduce((holder, step, depth, steps) => {
    const [, name = "", index] = /^(.*?)(?:\[(\d+)\])?$/s.exec(step)!;
    const value = (depth < steps.length - 1 && holder?.[`_${name}`]) || holder?.[name];
    return index && Array.isArray(value) ? value[Number(index)] : value;
  }, resource);
}
