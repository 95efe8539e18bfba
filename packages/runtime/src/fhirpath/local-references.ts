// The two halves of R4's rule for contained resources: https://hl7.org/fhir/R4/references.html#contained
import { itemsOf, own, type JsonObject } from "../json.js";
import { isContained, rootResourceOf } from "./context.js";
import type { Environment } from "./environment.js";
import { deeper } from "./error.js";
import { perResource } from "./memo.js";

/** Elements that hold prose or codes, in which a leading `#` refers to nothing. */
const NOT_A_LINK =
  /^(?:id|display|text|title|name|description|comment|value|code)$|(?:String|Markdown|Code)$/;

/** A guard tells of each reference and URI of the form `#id` or `#` that it meets. */
export function noteLink(env: Environment, link: string): void {
  env.memo(noteLink).set(link, true);
}

/** A guard that does not know every type has not met them all, and goes by the names of the elements. */
function isLink(env: Environment, text: string, name: string): boolean {
  return env.scope?.isComplete ? env.memo(noteLink).has(text) : !NOT_A_LINK.test(name);
}

/** Every reference, URL and narrative link of the form `#id` or `#` at any depth of a resource. */
function localReferences(env: Environment, resource: unknown, found: Set<string> = new Set()): Set<string> {
  const visit = (value: unknown, name: string, depth: number): void => {
    if (typeof value === "string") {
      if (name === "div")
        for (const [, link = ""] of value.matchAll(/(?:href|src)=["'](#[\w.-]+)/g)) found.add(link);
      else if (value[0] === "#" && isLink(env, value, name)) found.add(value);
    } else if (Array.isArray(value)) {
      for (const entry of value) visit(entry, name, deeper(depth));
    } else if (typeof value === "object" && value !== null) {
      for (const key in value) visit((value as JsonObject)[key], key, deeper(depth));
    }
  };
  visit(resource, "", 0);
  return found;
}

/** Whether links lead to each contained resource, from the container or from one that refers to that. */
export function linksAllContained(env: Environment, resource: unknown): boolean {
  const { contained, ...container } = Object(resource) as JsonObject;
  const reached = localReferences(env, container);
  const linksOf = new Map<string, Set<string>>();
  for (const item of itemsOf(contained)) {
    const id = own(item, "id");
    const name = `#${typeof id === "string" ? id : ""}`;
    const links = localReferences(env, item, linksOf.get(name));
    linksOf.set(name, links);
    if (id === undefined || links.has("#")) reached.add(name);
  }
  for (const name of reached) {
    for (const link of linksOf.get(name) ?? []) reached.add(link);
    linksOf.delete(name);
  }
  return linksOf.size === 0;
}

/** Whether a reference of the form `#id` or `#` has a target. Any other reference passes. */
export function resolvesIfLocal(env: Environment, reference: unknown): boolean {
  if (typeof reference !== "string" || reference[0] !== "#") return true;
  if (reference === "#") return isContained(env);
  const root = rootResourceOf(env);
  const ids = (): Set<unknown> => new Set(itemsOf(root?.contained).map((item) => own(item, "id")));
  return perResource(env, root, "contained.id", ids).has(reference.slice(1));
}
