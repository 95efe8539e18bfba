// Where an extension may stand, in one FHIR version.
import type { Extension } from "fhir/r4.js";
import { CORE_STRUCTURES } from "../load/core.js";
import { own } from "../runtime/values.js";
import { extensionsOf } from "../snapshot/constraints.js";
import type { FhirVersion } from "../versions/index.js";
import type { Models } from "./models.js";
import { isProfile } from "./queries.js";
import type { Structure } from "./types.js";

export interface ExtensionContext {
  readonly type: string;
  readonly expression: string;
  readonly extension?: Extension[] | undefined;
}

/** An extension, and those that it derives from. */
export function lineageOf(extension: Structure): Structure[] {
  return extension.parent && isProfile(extension) ? [extension, ...lineageOf(extension.parent)] : [];
}

/** Whether a definition or a context is for a version, as far as `version-specific-use` says. */
function isFor(holder: { extension?: Extension[] | undefined }, { core }: FhirVersion): boolean {
  const [use] = extensionsOf(holder, `${CORE_STRUCTURES}version-specific-use`);
  const [start, end] = ["startFhirVersion", "endFhirVersion"].map((url) =>
    parseFloat(extensionsOf(use, url)[0]?.valueCode ?? ""),
  ) as [number, number];
  const release = parseFloat(core.version);
  return !(release < start || release > end);
}

/** The contexts of an extension, or of the nearest parent that has any. */
export function statedContextsOf(extension: Structure): ExtensionContext[] {
  const stated =
    lineageOf(extension).find(({ source }) => source.resource.context?.length)?.source.resource.context ?? [];
  return stated.filter(({ expression }) => typeof expression === "string");
}

/** Those that hold in a version. Undefined if the extension is for other versions. */
export function contextsOf(extension: Structure, version: FhirVersion): ExtensionContext[] | undefined {
  const stated = statedContextsOf(extension);
  const current = stated.filter((context) => isFor(context, version));
  if (!isFor(extension.source.resource, version) || (current.length === 0 && stated.length > 0))
    return undefined;
  return current;
}

/** Where one of HL7's extensions may stand besides. */
export function laterContextsOf({ url }: Structure, { laterContexts }: FhirVersion): ExtensionContext[] {
  const paths = own(laterContexts, url.replace(CORE_STRUCTURES, "")) as string | undefined;
  return (paths?.split(" ") ?? []).map((expression) => ({ type: "element", expression }));
}

/** The context invariants of an extension and of its parents, which all hold. */
export function contextInvariantsOf(extension: Structure, { laterContextInvariants }: FhirVersion): string[] {
  const stated = lineageOf(extension).flatMap(({ url, source }) => {
    const [published, besides] = (own(laterContextInvariants, url.replace(CORE_STRUCTURES, "")) ??
      []) as string[];
    return (source.resource.contextInvariant ?? []).flatMap((expression) =>
      expression !== published ? [expression] : besides ? [`(${published}) or (${besides})`] : [],
    );
  });
  return [...new Set(stated)];
}

/** The datatypes that derive from one, as `code` does from `string`, and `Dosage` from `BackboneType`. */
export function subtypesOf(type: string, { library, snapshots }: Models): string[] {
  const { kind, abstract } = (type.includes(".") ? undefined : snapshots.type(type)?.resource) ?? {};
  if (kind !== "primitive-type" && !(kind === "complex-type" && abstract)) return [];
  return library.core
    .list("StructureDefinition")
    .flatMap(({ resource }) =>
      resource.derivation === "specialization" && !resource.abstract ? resource.type : [],
    )
    .filter((name) => name !== type && snapshots.isA(name, type));
}

/** The URLs of HL7's modifier extensions that a core lacks: all of them, or those for one type of resource. */
export function missingModifiersOf({ missingModifiers }: FhirVersion, type?: string): string[] {
  return Object.entries(missingModifiers).flatMap(([id, types]) =>
    type === undefined || types.split(/\s+/).includes(type) ? CORE_STRUCTURES + id : [],
  );
}
