// What guards demand of a value beyond its definition, so that an example can meet that too.
import { createHash } from "node:crypto";
import type { Models } from "../model/models.js";
import type { Structure, Value } from "../model/types.js";
import { placeholdersOf, vitalSignProfile } from "../runtime/testing.js";
import { own } from "../runtime/values.js";
import { readHierarchy } from "../terminology/code-system.js";
import { grammarOf } from "../terminology/grammars.js";

/** The profiles that a guard checks besides a structure's own. `outline` is what the structure's example will hold. */
export function alsoHeldTo(models: Models, structure: Structure, outline: () => unknown): Structure[] {
  const url = structure.type === "Observation" ? vitalSignProfile(own(outline(), "code")) : undefined;
  const source = url && models.snapshots.resolve({ url, from: models.library.core });
  const implied = source ? [models.structure(source)] : [];
  const imposed = structure.imposed.flatMap((use) => use.structure ?? []);
  return [...imposed, ...implied].filter((profile) => !derivesFrom(structure, profile));
}

function derivesFrom(structure: Structure | undefined, ancestor: Structure): boolean {
  return structure !== undefined && (structure === ancestor || derivesFrom(structure.parent, ancestor));
}

/** The value that an element of a type must have, given the system that the value has. Undefined if any will do. */
export function valueByRule(
  models: Models,
  { type, mimeTypes }: Value,
  key: string,
  systemOf: () => unknown,
): unknown {
  const data = (): Buffer => Buffer.from(placeholdersOf("base64Binary")[0] as string, "base64");
  switch (`${type}.${key}`) {
    case "Attachment.contentType":
      return mimeTypes?.[0]?.replace(/^\*\//, "text/").replace(/\/\*/, "/example");
    case "Attachment.size":
      return data().length;
    case "Attachment.hash":
      return createHash("sha1").update(data()).digest("base64");
    case "Identifier.value":
      return systemOf() === "urn:ietf:rfc:3986" ? placeholdersOf("uri")[0] : undefined;
    case "Coding.code":
      return grammarOf(systemOf())?.sample ?? firstCodeOf(models, String(systemOf()));
    case "Age.code":
    case "Count.code":
    case "Distance.code":
    case "Duration.code":
    case "Quantity.code":
      return grammarOf(systemOf())?.sample;
    default:
      return undefined;
  }
}

function firstCodeOf({ library }: Models, system: string): string | undefined {
  const [found] = [...library.packages, library.core].flatMap((from) => from.find("CodeSystem", system));
  const codes = found ? [...readHierarchy(found.resource).concepts.keys()] : [];
  // HL7's version 3 systems mark their groupers with an underscore.
  return codes.find((code) => code[0] !== "_");
}

/** Whether a document or message must hold the target of this element of its first resource. */
export function isBundledByRule(resourceType: string | undefined, key: string): boolean {
  return resourceType === "Composition" || (resourceType === "MessageHeader" && key === "focus");
}
