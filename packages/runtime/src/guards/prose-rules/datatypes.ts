// What https://hl7.org/fhir/R4/datatypes.html says in prose.
import type { JsonObject } from "../../json.js";
import type { Format } from "../definition.js";
import { eachObject } from "../each.js";
import { checkId, checkString, checkUri, checkUuid, isAbsoluteUri, isBase64 } from "../primitives.js";
import type { Run } from "../run.js";

/** The system whose values and codes are URIs. */
const URI_SYSTEM = "urn:ietf:rfc:3986";

function checkAbsolute(run: Run, key: string, value: unknown): void {
  if (typeof value === "string" && value !== "" && !isAbsoluteUri(value))
    run.error("value", "absolute-uri", "Expected an absolute URI, such as http://... or urn:oid:...", key);
}

/** The HL7 validator refuses a system of any other scheme, in an identifier or a quantity. */
const SYSTEM_SCHEME = /^(?:https?|urn|ldap):/;

function checkSystem(run: Run, system: unknown, hasAnyScheme: boolean): void {
  if (typeof system !== "string" || system === "" || system.startsWith("http:")) return;
  if (!(hasAnyScheme ? isAbsoluteUri(system) : SYSTEM_SCHEME.test(system)))
    run.error("value", "absolute-uri", "Expected a URI that starts with http:, https: or urn:.", "system");
}

/** The `url` by which a definition is known. */
export const checkCanonicalUrl: Format = (run, key, value) => {
  checkUri(run, key, value);
  checkAbsolute(run, key, value);
};

/** The id of an element is unique within its resource. */
export const checkElementId: Format = (run, key, value) => {
  checkString(run, key, value);
  const owners = run.memo<unknown, string>(run.place);
  const path = run.path();
  if ((owners.get(value) ?? path) !== path)
    run.error("duplicate", "duplicate-id", "Another element of this resource has the same id.", key);
  else owners.set(value, path);
};

export const checkDatatypeId: Format = (run, key, value) => {
  if (typeof value === "string") checkId(run, key, value);
  checkElementId(run, key, value);
};

export function checkIdentifierRules(run: Run, { system, value }: JsonObject): void {
  checkSystem(run, system, false);
  if (system === URI_SYSTEM) checkAbsolute(run, "value", value);
  // The HL7 validator takes this page of RFC 4122 for a system whose values are UUIDs.
  if (system === "https://tools.ietf.org/html/rfc4122" && typeof value === "string")
    checkUuid(run, "value", value.replace(/^(?!urn:uuid:)/, "urn:uuid:"));
}

/** The HL7 validator asks this of a concept's codings, and of a Coding whose binding it checks. */
export function checkUriCode(run: Run, { system, code }: JsonObject): void {
  if (system === URI_SYSTEM) checkAbsolute(run, "code", code);
}

export function checkCodingRules(run: Run, coding: JsonObject): void {
  checkSystem(run, coding.system, coding.code === undefined || run.frame.type === "Coding");
  if (run.frame.key === "coding") checkUriCode(run, coding);
  run.scope.checkCoding?.(coding, run);
}

export function checkNarrativeRules(run: Run, narrative: JsonObject): void {
  run.scope.checkNesting?.(narrative, run);
}

export function checkAttachmentRules(run: Run, { data, size, hash }: JsonObject): void {
  if (typeof data !== "string" || (size ?? hash) === undefined || !isBase64(data)) return;
  const digits = data.replace(/[\s=]+/g, "");
  if (typeof size === "number" && size !== Math.floor((digits.length * 3) / 4))
    run.error("value", "attachment-size", "Expected the number of bytes in data, once decoded.", "size");
  if (typeof hash !== "string") return;
  if (run.scope.checkHash) run.scope.checkHash(run, digits, hash);
  else run.notFollowed("The package's validate() checks the hash.", "hash");
}

/** Security labels are a set, by system and code: https://hl7.org/fhir/R5/resource.html#tag-updates */
export function checkMetaRules(run: Run, { security }: JsonObject): void {
  if (!Array.isArray(security) || security.length < 2) return;
  const seen = new Set<string>();
  eachObject(run, "security", security, ({ system, code }) => {
    if (
      typeof system === "string" &&
      typeof code === "string" &&
      seen.size === seen.add(`${system} ${code}`).size
    )
      run.error("duplicate", "duplicate-label", "An earlier security label has the same system and code.");
  });
}
