// Most objects in a resource are CodeableConcepts and References of the plainest form. One quick test lets those
// pass, with no path kept. Whatever it does not know to be free of issues goes to the full check of its type.
import { isObject } from "../../json.js";
import type { Check } from "../definition.js";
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

/** Whether the run has more to say: of a reference that it can resolve, or of a Coding whose system it may know. */
function knowsMore(run: Run, targets?: Targets): unknown {
  return targets ? canResolve(run) : run.scope.checkCoding;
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
  if (knowsMore(run, targets) || !(targets ? isPlainReference(value, targets) : isPlainConcept(value)))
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
  if (
    knowsMore(run, targets) ||
    !(targets ? areAll(value, isPlainReference, targets) : areAll(value, isPlainConcept, undefined))
  )
    checkList(run, key, value, check, rule, targets);
}
