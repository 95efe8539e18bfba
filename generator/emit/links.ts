import { Ref } from "../code/code.js";
import { createSchema, type Schema } from "../fhirpath/index.js";
import type { FhirPackage } from "../load/library.js";
import { lowerFirst } from "../model/identifiers.js";
import { membersIn, type Member } from "../model/members.js";
import type { Shape, Slice, Structure } from "../model/model.js";
import type { Models } from "../model/models.js";
import { isInEveryGuard } from "../model/open-types.js";
import { FHIR_TYPES, moduleId } from "./module.js";

export const RUNTIME = "@igsmith/runtime";
export const R4 = "@igsmith/r4";

/** A function of the runtime that generated code calls. */
export function runtime(name: string): Ref {
  return new Ref(name, `${RUNTIME}/guards`);
}

/** A type that only generated code needs. */
export function guardType(name: string): Ref {
  return new Ref(name, `${RUNTIME}/guards`, true);
}

/** A type of the runtime that apps see too. */
export function runtimeType(name: string): Ref {
  return new Ref(name, RUNTIME, true);
}

export function fhirType(name: string): Ref {
  return new Ref(name, FHIR_TYPES, true);
}

/** Knows in which module each generated thing lives, and under what name. */
export class Links {
  readonly members: (shape: Shape) => readonly Member[];
  readonly schema: Schema;

  constructor(
    readonly models: Models,
    readonly guideName: (fhirPackage: FhirPackage) => string,
  ) {
    this.members = membersIn(models);
    const { library, snapshots } = models;
    this.schema = createSchema((code) => {
      const found = [library.core, ...library.packages].map((from) => snapshots.type(code, from));
      return found.find((source) => source !== undefined)?.resource;
    });
  }

  isCore({ package: owner }: { readonly package: FhirPackage | undefined }): boolean {
    return owner === this.models.library.core;
  }

  /** R4's primitives, abstract types and design patterns are nothing that a value can be held to. */
  hasDefinition(structure: Structure): boolean {
    const { kind, isAbstract, base } = structure;
    return (
      !this.isCore(structure) ||
      !(isAbstract || kind === "logical" || (kind === "primitive" && base === structure))
    );
  }

  packageName(fhirPackage: FhirPackage): string {
    return fhirPackage === this.models.library.core ? R4 : this.guideName(fhirPackage);
  }

  /**
   * One module a definition. R4's datatypes share one, as they refer to one another in circles, and so do
   * its hundreds of small extensions, which would otherwise each cost a file to load.
   */
  modulePath(structure: Structure): string {
    if (!this.isCore(structure) || (structure.kind === "resource" && !structure.isAbstract))
      return structure.name;
    if (structure.kind === "extension") return "extensions";
    // Of the profiles on datatypes, only those on Quantity are used by other datatypes.
    return structure.base === structure || structure.type === "Quantity" ? "datatypes" : structure.name;
  }

  /**
   * The module of a structure's checks. Whoever imports one profile pays for each file that it needs, and
   * for all that is in it, so R4's are cut finer than its types: the datatypes that every guard has, the
   * other datatypes, and extensions by the first word of their id.
   */
  guardPath(structure: Structure): string {
    const path = this.modulePath(structure);
    if (!this.isCore(structure)) return `guards/${path}`;
    if (path === "extensions")
      return `guards/extensions/${/^[a-z\d]*/i.exec(structure.source.resource.id ?? "")?.[0].toLowerCase()}`;
    return path === "datatypes" && !isInEveryGuard(structure) ? "guards/other-datatypes" : `guards/${path}`;
  }

  /** A type of the module that apps import. */
  type(owner: Structure, name: string): Ref {
    return new Ref(name, moduleId(this.packageName(owner.package), this.modulePath(owner)), true);
  }

  /** A value of the module that holds the checks. */
  guard(owner: Structure, name: string): Ref {
    return new Ref(name, moduleId(this.packageName(owner.package), this.guardPath(owner)));
  }

  check(shape: Shape): Ref {
    return this.guard(shape.owner, `check${shape.name}`);
  }

  plan(shape: Shape): Ref {
    return this.guard(shape.owner, `${lowerFirst(shape.name)}Plan`);
  }

  slice(slice: Slice): Ref {
    return this.guard(slice.owner, `${lowerFirst(slice.name)}Slice`);
  }

  definition(structure: Structure): Ref {
    return this.guard(structure, `${lowerFirst(structure.name)}Definition`);
  }

  routes(structure: Structure): Ref {
    return this.guard(structure, `${lowerFirst(structure.name)}Routes`);
  }
}
