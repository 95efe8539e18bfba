import type { ElementDefinition, ElementDefinitionType } from "fhir/r4.js";
import { CORE_STRUCTURES } from "../load/core.js";
import { isObject } from "../runtime/values.js";
import { canonicalIn, extensionsOf, type Canonical, type TypedValue } from "./constraints.js";
import type { Rules } from "./differential.js";

/** One of the types that an element permits. */
export interface TypeUse {
  readonly code: string;
  /** A value meets at least one of these. */
  readonly profiles: readonly Canonical[];
  readonly targets: readonly Canonical[];
  readonly aggregation: readonly string[];
}

/** Whether the type `code` is `ancestor` or derives from it. */
export type IsA = (code: string, ancestor: string) => boolean;

const SYSTEM = "http://hl7.org/fhirpath/System.";
const ABSTRACT_ELEMENTS = ["Base", "Element", "BackboneElement", "DataType", "BackboneType", "PrimitiveType"];

export function upperFirst(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** The types as one statement lists them, with entries of the same code joined. */
export function statedTypes(element: ElementDefinition, rules: Rules): TypeUse[] {
  const uses = new Map<string, TypeUse>();
  for (const type of element.type ?? []) {
    const code = codeOf(type, element);
    const earlier = uses.get(code);
    const join = (before: readonly Canonical[] | undefined, urls: readonly string[] = []): Canonical[] =>
      before?.length === 0 || urls.length === 0
        ? []
        : [...(before ?? []), ...urls.map((url) => canonicalIn(rules.source, url))];
    // A profile that names one of its elements is no profile of the whole type: the fragment keeps them apart.
    const profiles = type.profile?.map((url, index) => {
      const [part] = extensionsOf(
        type._profile?.[index],
        `${CORE_STRUCTURES}elementdefinition-profile-element`,
      );
      return String(part?.valueString).includes(".") ? `${url}#${part?.valueString}` : url;
    });
    uses.set(code, {
      code,
      profiles: join(earlier?.profiles, profiles),
      targets: join(earlier?.targets, type.targetProfile),
      aggregation: type.aggregation ?? [],
    });
  }
  return [...uses.values()];
}

function codeOf(type: ElementDefinitionType, element: ElementDefinition): string {
  // R4 gives Resource.id the type string, and says in prose that it is an id.
  if (element.path === "Resource.id") return "id";
  // R4B gives Element.id the type id, which the ids of its own slices and choices do not have.
  if (element.path === "Element.id") return "string";
  const code = type.code ?? `${SYSTEM}String`;
  if (code.startsWith(CORE_STRUCTURES)) return code.slice(CORE_STRUCTURES.length);
  if (!code.startsWith(SYSTEM)) return code;
  const [fhirType] = extensionsOf(type, `${CORE_STRUCTURES}structuredefinition-fhir-type`);
  const name = code.slice(SYSTEM.length);
  const named = fhirType?.valueUrl ?? fhirType?.valueUri;
  return typeof named === "string" ? named : name.charAt(0).toLowerCase() + name.slice(1);
}

/** The permitted type that a stated one narrows, if any. */
export function narrowedType(stated: string, permitted: readonly TypeUse[], isA: IsA): TypeUse | undefined {
  const exact = permitted.find((use) => use.code === stated);
  if (exact) return exact;
  const ancestor = permitted.find((use) => isA(stated, use.code));
  // Tools restate an id or a URL as the string that it is in FHIRPath, and a Patient as a Resource.
  const [only] = permitted;
  const restated =
    only &&
    permitted.length === 1 &&
    (isA(only.code, stated) || (stated === "string" && only.code === "uri"));
  return ancestor ?? (restated ? only : undefined);
}

/** What remains of `permitted` after a statement. */
export function narrowTypes(
  permitted: readonly TypeUse[],
  stated: readonly TypeUse[],
  rules: Rules,
  isA: IsA,
): TypeUse[] {
  const uses = new Map<string, TypeUse>();
  // A profile may say Resource where its parent has listed some resources.
  const spelledOut = stated.flatMap((use) => {
    const below = permitted.filter(({ code }) => isA(use.code, "Resource") && isA(code, use.code));
    return below.length > 1 ? below.map(({ code }) => ({ ...use, code })) : [use];
  });
  for (const use of spelledOut) {
    const known = narrowedType(use.code, permitted, isA);
    if (!known) continue;
    // A Duration in the place of a Quantity keeps the JSON name of the Quantity: it acts as a profile.
    const isSubtype = use.code !== known.code && isA(use.code, known.code);
    const actsAsProfile =
      isSubtype && !isA(known.code, "Resource") && !ABSTRACT_ELEMENTS.includes(known.code);
    const code = isSubtype && !actsAsProfile ? use.code : known.code;
    const implied = actsAsProfile
      ? [{ url: CORE_STRUCTURES + use.code, from: rules.source.package }]
      : known.profiles;
    if (uses.has(code) && actsAsProfile) continue;
    uses.set(code, {
      code,
      profiles: use.profiles.length > 0 ? use.profiles : implied,
      targets: use.targets.length > 0 ? use.targets : known.targets,
      aggregation: use.aggregation.length > 0 ? use.aggregation : known.aggregation,
    });
  }
  return [...uses.values()];
}

/** What `typeof` gives for the JSON form of a type. */
export function jsonKind(code: string): "string" | "number" | "boolean" | "object" {
  if (code === "boolean") return "boolean";
  if (["integer", "decimal", "positiveInt", "unsignedInt"].includes(code)) return "number";
  return /^[a-z]\w*$/.test(code) ? "string" : "object";
}

/** Whether a fixed or pattern value can be one of the type `code`. Authors mix up primitives whose JSON is the same. */
export function fitsType({ type, value }: TypedValue, code: string, isA: IsA): boolean {
  const kind = jsonKind(code);
  if (kind !== "object") return kind === typeof value;
  return isObject(value) && (isA(code, type) || isA(type, code));
}
