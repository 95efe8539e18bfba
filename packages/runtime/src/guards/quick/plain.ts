// Most objects in a resource are CodeableConcepts and References of the plainest form. One quick test lets those
// pass, with no path kept. Whatever it does not know to be free of issues goes to the full check of its type.
import { isObject, type JsonObject } from "../../json.js";
import type { Check } from "../definition.js";
import { checkObjects, eachObject } from "../each.js";
import { checkList, checkOne } from "../elements.js";
import { isCode, isText } from "../primitives.js";
import type { checkTargets, Targets } from "../references/references.js";
import type { Run } from "../run.js";
import { canResolve, isUsualReference } from "./references.js";

const WEB_URL = /^https?:\S*$/;

function isPlainCoding(node: unknown): boolean {
  if (!isObject(node)) return false;
  let parts = 0;
  for (const key in node) {
    const value = node[key];
    if (key === "code" ? isCode(value) : key === "system" && isText(value) && WEB_URL.test(value)) parts++;
    else if (key !== "display" || !isText(value)) return false;
  }
  return parts === 2;
}

function isPlainConcept(node: unknown): boolean {
  if (!isObject(node)) return false;
  let parts = 0;
  for (const key in node) {
    const value = node[key];
    if (key === "coding" ? areAll(value, isPlainCoding, undefined) : key === "text" && isText(value)) parts++;
    else return false;
  }
  return parts > 0;
}

function isPlainReference(node: unknown, targets: Targets): boolean {
  if (!isObject(node)) return false;
  let parts = 0;
  for (const key in node) {
    const value = node[key];
    if (isText(value) && (key === "reference" ? isUsualReference(value, targets) : key === "display"))
      parts++;
    else return false;
  }
  return parts > 0;
}

function areAll<Argument>(
  list: unknown,
  test: (item: unknown, argument: Argument) => boolean,
  argument: Argument,
): boolean {
  if (!Array.isArray(list)) return false;
  for (let index = 0; index < list.length; index++) if (!test(list[index], argument)) return false;
  return list.length > 0;
}

/** A scope that knows code systems has more to say of each Coding, even a plain one. */
function checkCodings(run: Run, key: string, concepts: unknown): void {
  if (run.scope.checkCoding) checkObjects(run, key, concepts, checkEachCoding, run.scope.checkCoding);
}

function checkEachCoding(run: Run, { coding }: JsonObject, check: Check): void {
  eachObject(run, "coding", coding, check);
}

/** As `checkOne`, for a CodeableConcept with no rule, or for a Reference with targets that name no profiles. */
export function quickCheckOne(
  run: Run,
  key: string,
  value: unknown,
  check: Check,
  rule?: typeof checkTargets,
  targets?: Targets,
): void {
  if (!targets && isPlainConcept(value)) checkCodings(run, key, value);
  else if (!targets || canResolve(run) || !isPlainReference(value, targets))
    checkOne(run, key, value, check, rule, targets);
}

export function quickCheckList(
  run: Run,
  key: string,
  value: unknown,
  check: Check,
  rule?: typeof checkTargets,
  targets?: Targets,
): void {
  if (!targets && areAll(value, isPlainConcept, undefined)) checkCodings(run, key, value);
  else if (!targets || canResolve(run) || !areAll(value, isPlainReference, targets))
    checkList(run, key, value, check, rule, targets);
}
