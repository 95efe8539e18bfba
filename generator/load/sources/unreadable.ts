// A definition whose file cannot be read stays in its package as a stand-in, so that it alone is left out.
import { posix } from "node:path";
import { isObject, textOf, type JsonObject } from "../../common/json.js";
import { InputError, throwTogether } from "../../errors.js";
import { DEFINITION_KINDS, type Definition, type DefinitionKind, type FhirPackage } from "../library.js";

/** No FHIR element has such a name. */
const MARK = "igsmith:unreadable";

/** A stand-in that says why its file cannot be read. Without a URL of its own, it goes by the file's path. */
export function standIn(
  kind: DefinitionKind,
  known: JsonObject,
  path: string,
  error: InputError,
): JsonObject {
  const { id = posix.parse(path).name, name, version } = known;
  const url = textOf(known.url) ?? path;
  const { line, column } = error.place;
  return { resourceType: kind, url, id, name, version, [MARK]: { reason: error.reason, line, column } };
}

/** What can still be read from a broken file, such as the definition's URL. */
export function skimIdentity(text: string): JsonObject {
  const top = /^[^{[]*</.test(text) ? topOfXml(text) : topOfJson(text);
  const found = ["url", "id", "name", "version"].map((key) => {
    const pattern = new RegExp(
      `"${key}"\\s*:\\s*"([^"\\\\]+)"|<(?:[\\w.-]+:)?${key}\\s+value=["']([^"']+)["']`,
    );
    const [, json, xml] = pattern.exec(top) ?? [];
    return [key, json ?? xml];
  });
  return Object.fromEntries(found) as JsonObject;
}

/** The text without what is nested in the resource's elements, which have URLs and ids of their own. */
function topOfJson(text: string): string {
  let depth = 0;
  return text.replace(/"(?:[^"\\\n]|\\.)*"|[{}]/g, (token) => {
    if (token === "{" || token === "}") depth += token === "{" ? 1 : -1;
    return depth === 1 ? token : "";
  });
}

function topOfXml(text: string): string {
  return text.replace(/<!--[^]*?-->|<(contained|extension|meta|text)[\s>][^]*?<\/\1>/g, "");
}

export function isStandIn(resource: object): boolean {
  return MARK in resource;
}

/** Why a definition's file could not be read, if it could not. */
export function readingErrorOf({ resource, file }: Definition<DefinitionKind>): InputError | undefined {
  const mark = (resource as unknown as JsonObject)[MARK];
  if (!isObject(mark)) return undefined;
  const { reason, line, column } = mark as { reason: string; line?: number; column?: number };
  return new InputError(reason, { file, line, column });
}

/** Refuses a guide that has definitions, of which not one can be read. */
export function assertReadable(guide: FhirPackage): void {
  const errors: InputError[] = [];
  for (const kind of DEFINITION_KINDS) {
    for (const error of guide.list(kind).map(readingErrorOf)) {
      if (!error) return;
      errors.push(error);
    }
  }
  throwTogether(errors);
}
