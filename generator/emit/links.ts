import { Ref, type Code } from "../code/code.js";
import { createSchema, type Schema } from "../fhirpath/index.js";
import type { FhirPackage } from "../load/library.js";
import { membersIn, type Member } from "../model/members.js";
import type { Models } from "../model/models.js";
import { lowerFirst } from "../model/naming/identifiers.js";
import { isInEveryGuard } from "../model/open-types.js";
import type { Shape, Slice, Structure, Value } from "../model/types.js";
import { coreNameOf, type FhirVersion } from "../versions/index.js";
import { FHIR_TYPES, moduleId, RUNTIME } from "./module.js";

export { RUNTIME };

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
  readonly fhirVersion: FhirVersion;
  /** The npm name of the core's package. */
  readonly coreName: string;

  constructor(
    readonly models: Models,
    readonly guideName: (fhirPackage: FhirPackage) => string,
  ) {
    this.members = membersIn(models);
    const { library, snapshots } = models;
    this.fhirVersion = library.core.fhirVersion;
    this.coreName = coreNameOf(this.fhirVersion);
    this.schema = createSchema(
      (code) => {
        const found = [library.core, ...library.packages].map((from) => snapshots.type(code, from));
        return found.find((source) => source !== undefined)?.resource;
      },
      library.core.fhirVersion.fhirPath,
      (code) => snapshots.implementers(code),
    );
  }

  /** The statements by which the engine checks more of a value's codes than a generated package does. */
  codeChecks?(value: Value, variable: Code, isRoot: boolean): Code[];

  isCore({ package: owner }: { readonly package: FhirPackage | undefined }): boolean {
    return owner === this.models.library.core;
  }

  /** The core's primitives, abstract types and design patterns are nothing that a value can be held to. */
  hasDefinition(structure: Structure): boolean {
    const { kind, isAbstract, base } = structure;
    return (
      !this.isCore(structure) ||
      !(isAbstract || kind === "logical" || (kind === "primitive" && base === structure))
    );
  }

  /** The fields of one of the core's shapes for which, or within which, @types/fhir refuses valid values. */
  mistypedIn({ id }: Shape): string[] {
    return this.fhirVersion.mistypedElements.flatMap((path) =>
      path.startsWith(`${id}.`) ? path.slice(id.length + 1).split(".", 1) : [],
    );
  }

  packageName(fhirPackage: FhirPackage): string {
    return fhirPackage === this.models.library.core ? this.coreName : this.guideName(fhirPackage);
  }

  /**
   * One module a definition. The core's datatypes share one, as they refer to one another in circles. Its hundreds
   * of small extensions go by the first word of their id: a file each would slow the import of all, and one
   * for all the import of a few.
   */
  modulePath(structure: Structure): string {
    const { kind, isAbstract, base, type, name, source } = structure;
    if (!this.isCore(structure) || (kind === "resource" && !isAbstract)) return name;
    if (kind === "extension") return `extensions/${source.resource.id?.split("-")[0]?.toLowerCase()}`;
    // Of the profiles on datatypes, only those on Quantity are used by other datatypes.
    return base === structure || type === "Quantity" ? "datatypes" : name;
  }

  /** The module of a structure's checks. The core's datatypes are split, so that an import loads few that it does not need. */
  guardPath(structure: Structure): string {
    const path = this.modulePath(structure);
    if (!this.isCore(structure) || path !== "datatypes") return `guards/${path}`;
    if (isInEveryGuard(structure) || structure.name === "Quantity") return "guards/datatypes";
    return structure.name === "ElementDefinition" ? "guards/ElementDefinition" : "guards/other-datatypes";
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
