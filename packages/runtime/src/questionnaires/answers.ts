// Reads the answers of a response by link id.
import { isObject, type JsonObject } from "../json.js";
import { choiceKey, objectsIn, outlineOf, type Entry, type Form } from "./form.js";
import { choicesOf } from "./rules/options.js";

/** Whether an item can occur several times within one occurrence of `scope`. */
export function isMany(entry: Entry, scope: Entry): boolean {
  return entry !== scope && (entry.item.repeats === true || isMany(entry.parent ?? scope, scope));
}

export function answersOf(form: Form, response: unknown): JsonObject {
  if (!isObject(response)) throw new TypeError("answers() takes a QuestionnaireResponse.");
  const { root, entries } = outlineOf(form);
  const inherited = Object.getOwnPropertyNames(Object.prototype).filter((name) => entries.has(name));

  const read = (scope: Entry, occurrence: JsonObject): JsonObject => {
    const found = new Map<string, unknown>(inherited.map((name) => [name, undefined]));
    const record = (entry: Entry, value: unknown): void => {
      const { linkId } = entry.item;
      const earlier = found.get(linkId);
      if (!isMany(entry, scope)) found.set(linkId, earlier ?? value);
      else if (Array.isArray(earlier)) earlier.push(value);
      else found.set(linkId, [value]);
    };
    const visit = (parent: Entry, holder: JsonObject): void => {
      for (const node of objectsIn(holder.item)) {
        const entry = entries.get(node.linkId as string);
        if (entry?.parent !== parent) continue;
        if (entry.item.type === "group" && entry.item.repeats) record(entry, read(entry, node));
        visit(entry, node);
        for (const answer of objectsIn(node.answer)) {
          const key = choiceKey(answer);
          if (key && choicesOf(entry.item).keys.includes(key)) record(entry, answer[key]);
          visit(entry, answer);
        }
      }
    };
    visit(scope, occurrence);
    return Object.fromEntries(found);
  };
  return read(root, response);
}
