// Most objects in a resource are CodeableConcepts and References of the plainest form. One quick test lets those
// pass, with no path kept. Whatever it does not know to be free of issues goes to the full check of its type.
import { isObject } from "../json.js";
import type { Check } from "./definition.js";
import { checkList, checkOne } from "./elements.js";
import { isCode, isText } from "./primitives.js";
import { checkTargets, isUsualReference, type Targets } from "./references/references.js";
import type { Run } from "./run.js";

const WEB_URL = /^https?:\S*$/;

function isPlainCoding(node: unknown): boolean {
  let parts = 0;
  if (isObject(node)) {
    for (const key in node) {
      const value = node[key];
      if (key === "code" ? isCode(value) : key === "system" && isText(value) && WEB_URL.test(value)) parts++;
      else if (key !== "display" || !isText(value)) return false;
    }
  }
  return parts === 2;
}

function isPlainConcept(node: unknown): boolean {
  let isPlain = false;
  if (isObject(node)) {
    for (const key in node) {
      const value = node[key];
      if (!(isPlain = key === "coding" ? areAll(value, isPlainCoding) : key === "text" && isText(value)))
        break;
    }
  }
  return isPlain;
}

function isPlainReference(node: unknown, targets: Targets): boolean {
  let isPlain = false;
  if (isObject(node)) {
    for (const key in node) {
      const value = node[key];
      isPlain = isText(value) && (key === "reference" ? isUsualReference(value, targets) : key === "display");
      if (!isPlain) break;
    }
  }
  return isPlain;
}

function areAll<Argument>(
  list: unknown,
  test: (item: unknown, argument: Argument) => boolean,
  argument?: Argument,
): boolean {
  if (!Array.isArray(list)) return false;
  for (const item of list) if (!test(item, argument as Argument)) return false;
  return list.length > 0;
}

/** As `checkOne`, for a CodeableConcept. A scope that knows code systems has more to say of any Coding. */
export function checkOneConcept(run: Run, key: string, value: unknown, check: Check): void {
  if (run.scope.checkCoding || !isPlainConcept(value)) checkOne(run, key, value, check);
}

export function checkConceptList(run: Run, key: string, value: unknown, check: Check): void {
  if (run.scope.checkCoding || !areAll(value, isPlainConcept)) checkList(run, key, value, check);
}

/** As `checkOne`, for a Reference whose targets name no profiles. */
export function checkOneReference(
  run: Run,
  key: string,
  value: unknown,
  check: Check,
  targets: Targets,
): void {
  if (canResolve(run) || !isPlainReference(value, targets))
    checkOne(run, key, value, check, checkTargets, targets);
}

export function checkReferenceList(
  run: Run,
  key: string,
  value: unknown,
  check: Check,
  targets: Targets,
): void {
  if (canResolve(run) || !areAll(value, isPlainReference, targets))
    checkList(run, key, value, check, checkTargets, targets);
}

function canResolve({ place, options }: Run): unknown {
  return place.hasEntries || options.resolve;
}
