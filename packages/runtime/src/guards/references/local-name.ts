import { own } from "../../json.js";

/** A resource's `Type/id`, if it has an id. */
export function localName(resource: unknown): string | undefined {
  const [type, id] = [own(resource, "resourceType"), own(resource, "id")];
  return typeof type === "string" && typeof id === "string" ? `${type}/${id}` : undefined;
}
