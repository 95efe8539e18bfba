// Which value sets, code systems and other definitions that are no StructureDefinitions can be used.
import { isObject } from "../common/json.js";
import { InputError } from "../errors.js";
import { readForm } from "../runtime/questionnaires.js";
import { unreadableError, type AnyDefinition } from "../snapshot/faults.js";

/** The JSON form of the properties that igsmith reads. A list has the form of its items as its one item. */
type Form = "string" | readonly [Form] | { readonly [property: string]: Form };

function nesting(key: string, properties: Record<string, Form>): Form {
  return Object.assign(properties, { [key]: [properties] });
}

const CODE = { code: "string", display: "string" } as const;
const CONCEPT_SET: Form = {
  system: "string",
  concept: [CODE],
  filter: [{}],
  valueSet: ["string"],
};

const FORMS: Readonly<Record<string, Form>> = {
  ValueSet: {
    compose: { include: [CONCEPT_SET], exclude: [CONCEPT_SET] },
    expansion: {
      extension: [{}],
      parameter: [{}],
      contains: [nesting("contains", { ...CODE, system: "string" })],
    },
  },
  CodeSystem: { concept: [nesting("concept", { ...CODE, property: [{}] })] },
  CapabilityStatement: { rest: [{ resource: [{}] }] },
};

/** Why a definition cannot be used, if it cannot. */
export function problemOf(definition: AnyDefinition): InputError | undefined {
  const { resource, file } = definition;
  const unreadable = unreadableError(definition);
  if (unreadable) return unreadable;
  if (resource.resourceType === "Questionnaire") {
    const form = readForm({ ...resource }, { valueSet: (url) => ({ url }) });
    return "items" in form ? undefined : new InputError(form.reason, { file, element: form.element });
  }
  const mismatch = mismatchOf(resource, FORMS[resource.resourceType] ?? {});
  if (!mismatch) return undefined;
  return new InputError(`it must be ${mismatch.expected}`, {
    file,
    element: resource.resourceType + mismatch.path,
  });
}

function mismatchOf(value: unknown, form: Form): { path: string; expected: string } | undefined {
  if (value === undefined) return undefined;
  if (form === "string") return typeof value === "string" ? undefined : { path: "", expected: "a string" };
  if (Array.isArray(form)) {
    if (!Array.isArray(value)) return { path: "", expected: "a list" };
    for (const [index, item] of value.entries()) {
      const found = mismatchOf(item, form[0] as Form);
      if (found) return { ...found, path: `[${index}]${found.path}` };
    }
    return undefined;
  }
  if (!isObject(value)) return { path: "", expected: "an object" };
  for (const [key, inner] of Object.entries(form)) {
    const found = mismatchOf(value[key], inner as Form);
    if (found) return { ...found, path: `.${key}${found.path}` };
  }
  return undefined;
}
