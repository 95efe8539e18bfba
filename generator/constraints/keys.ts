import { CORE_STRUCTURES } from "../load/core.js";
import type { FhirPackage } from "../load/library.js";
import type { Models } from "../model/models.js";
import type { Structure, ValueSet } from "../model/types.js";

/** Gives out the keys of definitions and value sets, and so knows all that have been mentioned. */
export class Keys {
  readonly structures = new Map<string, Structure>();
  readonly valueSets = new Map<string, ValueSet>();
  /** The value sets whose members decide whether a value is valid. */
  readonly enforced = new Set<ValueSet>();

  constructor(
    readonly models: Models,
    readonly guide?: FhirPackage,
  ) {}

  structure(structure: Structure): string {
    const { url, source } = structure;
    return this.#claim(this.structures, "StructureDefinition", structure, url, source.resource.version);
  }

  valueSet(valueSet: ValueSet, isEnforced: boolean): string {
    if (isEnforced) this.enforced.add(valueSet);
    const { url, version, package: holder } = valueSet;
    if ((holder && holder !== this.models.library.core) || !valueSet.isFromServer)
      return this.#claim(this.valueSets, "ValueSet", valueSet, url, version);
    // No package has these codes, so they are recorded although the value set is no guide's.
    const key = (this.valueSets.get(url) ?? valueSet) === valueSet ? url : `${url}|${version}`;
    this.valueSets.set(key, valueSet);
    return key;
  }

  /** What a key, or the name of a type of the core, stands for. */
  find(key: string): Structure | undefined {
    const { models } = this;
    const url = key.includes(":") ? key : CORE_STRUCTURES + key;
    const source = models.library.core.find("StructureDefinition", url).at(-1);
    return this.structures.get(key) ?? (source && models.structure(source));
  }

  #claim<Item extends { readonly package: FhirPackage | undefined }>(
    known: Map<string, Item>,
    kind: "StructureDefinition" | "ValueSet",
    item: Item,
    url: string,
    version: string | undefined,
  ): string {
    const { core } = this.models.library;
    const holder = item.package;
    if (!holder || holder === core) return url;
    const isPlain =
      holder === this.guide &&
      core.find(kind, url).length === 0 &&
      holder.find(kind, url).at(-1)?.resource.version === version;
    const wish = isPlain ? url : `${url}|${version ?? holder.version}`;
    const key = (known.get(wish) ?? item) === item ? wish : `${wish}|${holder.id}@${holder.version}`;
    known.set(key, item);
    return key;
  }
}
