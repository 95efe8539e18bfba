import { errorsOf, validatorFor, validatorIn } from "../support/definitions.js";

export const ABSENT = {
  extension: [{ url: "http://hl7.org/fhir/StructureDefinition/data-absent-reason", valueCode: "unknown" }],
};
export const SYSTEM = "http://example.org/codes";

export const patient = (more: object = {}): any => ({ resourceType: "Patient", ...more });
export const concept = (...codes: string[]) => ({ coding: codes.map((code) => ({ system: SYSTEM, code })) });
export const observation = (more: object = {}): any => ({
  resourceType: "Observation",
  status: "final",
  code: concept("test"),
  ...more,
});
export const bundle = (type: string, entry: object[], more: object = {}): any => ({
  resourceType: "Bundle",
  type,
  entry,
  ...more,
});
export const entryOf = (resource: any, more: object = {}) => ({
  fullUrl: `http://example.org/fhir/${resource.resourceType}/${resource.id}`,
  resource,
  ...more,
});
export const narrative = (html: string, more: object = {}) => ({
  text: { status: "generated", div: `<div xmlns="http://www.w3.org/1999/xhtml">${html}</div>`, ...more },
});
export const uuid = (serial: number) => `00000000-0000-4000-8000-${String(serial).padStart(12, "0")}`;

export const slicedBy = (type: string, path: string, more: object = {}) => ({
  slicing: { discriminator: [{ type, path }], rules: "open", ...more },
});
export const invariant = (key: string, expression: string, severity = "error") => ({
  constraint: [{ key, severity, human: `The rule ${key} must hold`, expression }],
});

/** Checks values against the first of some definitions; with none, against their base types. */
export const guardOf = (...definitions: any[]) => guardIn("R4", ...definitions);

export async function guardIn(fhirVersion: "R4" | "R4B" | "R5", ...definitions: any[]) {
  const validator = await (fhirVersion === "R4"
    ? validatorFor(...definitions)
    : validatorIn(fhirVersion, ...definitions));
  const validate = (value: unknown, options: object = {}) =>
    validator.validate(value, { profile: definitions[0]?.url, ...options });
  return {
    validate,
    errors: (value: unknown, options?: object) => errorsOf(validate(value, options)),
    /** The paths of what is not checked. */
    unchecked: (value: unknown, options?: object) =>
      validate(value, options).issues.flatMap(({ rule, path }) => (rule === "not-checked" ? [path] : [])),
  };
}
