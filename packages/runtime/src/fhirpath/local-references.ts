import type { JsonObject } from "../json.js";
import { deeper } from "./error.js";

/** Elements that hold prose or codes, in which a leading `#` refers to nothing. */
const NOT_A_LINK =
  /^(?:id|display|text|title|name|description|comment|value|code)$|(?:String|Markdown|Code)$/;

/** Every reference, URL and narrative link of the form `#id` or `#` at any depth of a resource. */
export function localReferences(resource: unknown): string[] {
  const found: string[] = [];
  const visit = (value: unknown, name: string, depth: number): void => {
    if (typeof value === "string") {
      if (name === "div")
        for (const [, link = ""] of value.matchAll(/(?:href|src)=["'](#[\w.-]+)/g)) found.push(link);
      else if (value[0] === "#" && !NOT_A_LINK.test(name)) found.push(value);
    } else if (Array.isArray(value)) {
      for (const entry of value) visit(entry, name, deeper(depth));
    } else if (typeof value === "object" && value !== null) {
      for (const key in value) visit((value as JsonObject)[key], key, deeper(depth));
    }
  };
  visit(resource, "", 0);
  return found;
}
