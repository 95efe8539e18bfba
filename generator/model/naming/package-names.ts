import { urlOf } from "../../common/canonical.js";
import { textOf } from "../../common/json.js";
import type { FhirPackage, Library } from "../../load/library.js";
import type { Source } from "../../snapshot/differential.js";
import type { ValueSet } from "../types.js";
import { identifierFrom, isUsableIdentifier, pascal, word } from "./identifiers.js";
import { Namespace, type NameRecord } from "./namespace.js";

/** The types that go with a shape's own. */
export const SHAPE_SUFFIXES = ["Builder", "Init", "Fields", "Slices", "Flat"];

/** What a package root exports besides, its other modules, and file names that Windows refuses. */
const TAKEN =
  `index guards definitions validate testing json xml schema client clients messaging metrics package ValidationError
  ValidationResult ValidateOptions Issue MissingDataError toOperationOutcome referenceTo entriesOf resolverFor
  absentReason con prn aux nul com1 com2 com3 com4 lpt1 lpt2 lpt3`.split(/\s+/);

/** Past this many value sets of one name, a digest tells them apart. */
const MAX_NAMESAKES = 50;

/** Whether a text is an OID, a UUID or another serial number, and no name. */
function isSerial(text: string): boolean {
  return /^(urn:oid:)?[\d._-]+$|\d+(\.\d+){4}|[\da-f]{8}(-[\da-f]{4}){3}-/i.test(text);
}

/** Every name that one package exports. */
export class PackageNames {
  readonly #scopes = new Map<string, Namespace>();
  readonly #exports: Namespace;
  readonly #isCore: boolean;
  readonly #valueSetNames = new Set<string>();
  #coreNames: Set<string> | undefined;

  constructor(
    readonly fhirPackage: FhirPackage,
    library: Library,
    readonly earlier: NameRecord = {},
  ) {
    this.#isCore = fhirPackage === library.core;
    this.#exports = this.scope("exports", {
      reserved: TAKEN,
      suffixes: SHAPE_SUFFIXES,
      isUsable: isUsableIdentifier,
    });
    if (this.#isCore) return;
    // In the order of their URLs, so that a collision ends the same way however the files were read.
    for (const source of fhirPackage.list("StructureDefinition")) this.structure(source);
    for (const { resource } of fhirPackage.list("ValueSet")) {
      const { url = "", id, name, title } = resource;
      this.#claimValueSet({ url, id: textOf(id) ?? url, computableName: name, title: textOf(title) });
    }
  }

  scope(name: string, options: Omit<ConstructorParameters<typeof Namespace>[0], "earlier"> = {}): Namespace {
    const given = Object.hasOwn(this.earlier, name) ? this.earlier[name] : undefined;
    // A profile whose URL has changed keeps its name, which the old URL would otherwise hold on to.
    const isGone = (key: string): boolean =>
      name === "exports" &&
      !key.includes(" ") &&
      this.fhirPackage.find("StructureDefinition", urlOf(key)).length === 0;
    const earlier = given && Object.fromEntries(Object.entries(given).filter(([key]) => !isGone(key)));
    const scope = this.#scopes.get(name) ?? new Namespace({ ...options, earlier });
    this.#scopes.set(name, scope);
    return scope;
  }

  structure({ resource }: Source): string {
    // The names of R4's extensions are single words that repeat. Their ids are distinct.
    if (this.#isCore) return identifierFrom(pascal(resource.id ?? resource.name));
    const latest = this.fhirPackage.find("StructureDefinition", resource.url).at(-1)?.resource;
    const key = latest === resource ? resource.url : `${resource.url}|${resource.version}`;
    const name =
      latest === resource ? resource.name : `${resource.name}_${pascal(String(resource.version ?? ""))}`;
    return this.#claim(
      key,
      name,
      textOf(resource.id) ?? resource.url,
      resource.type === "Extension" ? "Extension" : "Profile",
    );
  }

  /** A package also names the value sets of others that it binds. */
  valueSet(valueSet: ValueSet): string {
    if (!this.#isCore) return this.#claimValueSet(valueSet);
    this.#coreNames ??= new Set(
      this.fhirPackage.list("StructureDefinition").map((source) => this.structure(source).toLowerCase()),
    );
    const name = identifierFrom(word(valueSet.id));
    return this.#coreNames.has(name.toLowerCase()) ? `${name}ValueSet` : name;
  }

  /** The name of any other export, such as a client's. */
  other(url: string, name: string | undefined, id: string, kind: string): string {
    return this.#claim(`${kind} ${url}`, name, id, kind);
  }

  /** For the constraint lock, which hands it to the next release. */
  record(): NameRecord {
    const scopes = [...this.#scopes].filter(([, { given }]) => given.size > 0);
    const sorted = <Item>(entries: Iterable<readonly [string, Item]>): Record<string, Item> =>
      Object.fromEntries([...entries].sort(([a], [b]) => (a < b ? -1 : 1)));
    return sorted(scopes.map(([name, { given }]) => [name, sorted(given)] as const));
  }

  /** An id that is an OID or a UUID makes no name. The title does, or else a number tells namesakes apart. */
  #claimValueSet({
    url,
    id,
    computableName,
    title = "",
  }: Pick<ValueSet, "url" | "id" | "computableName" | "title">): string {
    const key = `ValueSet ${url}`;
    const known = this.#exports.given.get(key);
    if (known) return known;
    const lastStep = id.split("/").at(-1) ?? "";
    const stated = textOf(computableName) ?? "";
    const name = isSerial(stated) ? "" : identifierFrom(stated);
    const fromId = isSerial(lastStep) ? "" : identifierFrom(pascal(lastStep));
    const fromTitle = isSerial(title) ? "" : identifierFrom(pascal(title));
    const own =
      name || fromId || fromTitle || `ValueSet_${lastStep.replace(/[^A-Za-z\d]+/g, "_").slice(0, 100)}`;
    const hasNamesake = this.#valueSetNames.has(own.toLowerCase());
    const wishes = fromId
      ? [own, fromId, `${own}ValueSet`]
      : [own, fromTitle, hasNamesake ? "" : `${own}ValueSet`];
    const numbered = Array.from(
      { length: MAX_NAMESAKES },
      (_, index) => `${own}${/\d$/.test(own) ? "_" : ""}${index + 2}`,
    );
    const given = this.#exports.claim(key, ...wishes, ...numbered);
    this.#valueSetNames.add(given.toLowerCase());
    return given;
  }

  #claim(key: string, name: unknown, id: string, kind: string): string {
    const fromId = identifierFrom(pascal(id.split("/").at(-1) ?? ""));
    const own = (typeof name === "string" && identifierFrom(name)) || fromId || kind;
    return this.#exports.claim(key, own, fromId, own + kind);
  }
}
