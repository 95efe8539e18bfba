import type { JsonObject } from "../../json.js";
import type { Place } from "../place.js";
import type { Run } from "../run.js";
import { indexOf } from "./resolve.js";

/** The place of the resource that an object is, or is part of. */
export function locate(run: Run, object: JsonObject): Place | undefined {
  if (object === run.place.resource) return run.place;
  let root = run.place;
  while (root.parent) root = root.parent;
  const owners = run.memo<unknown, Place>(locate);
  if (root.resource && !owners.has(root.resource)) {
    const places = [root];
    owners.set(root.resource, root);
    for (const place of places) {
      for (const inner of [...indexOf(run, place).values()].flat()) {
        if (!owners.has(inner.resource)) places.push(inner);
        owners.set(inner.resource, inner);
      }
      const parts: unknown[] = [place.resource];
      for (const part of parts) {
        for (const child of Object.values(part as object)) {
          if (typeof child !== "object" || child === null || owners.has(child)) continue;
          owners.set(child, place);
          parts.push(child);
        }
      }
    }
  }
  return owners.get(object);
}
