import { textOf } from "../common/json.js";
import { lazy, memoize } from "../common/lazy.js";
import { InputError } from "../errors.js";
import { CORE_STRUCTURES } from "../load/core.js";
import { DEFINITION_KINDS, type FhirPackage, type Library } from "../load/library.js";
import { extensionsOf } from "../snapshot/constraints.js";
import { declaresType, type Rules, type Source } from "../snapshot/differential.js";
import type { ElementNode } from "../snapshot/element.js";
import { definitionFault, describeFault, type AnyDefinition, type Fault } from "../snapshot/faults.js";
import { Snapshots } from "../snapshot/snapshots.js";
import { Terminology } from "../terminology/terminology.js";
import { isUsableIdentifier, word } from "./naming/identifiers.js";
import type { NameRecord } from "./naming/namespace.js";
import { PackageNames, SHAPE_SUFFIXES } from "./naming/package-names.js";
import { withSlices } from "./queries.js";
import { createShape } from "./shapes.js";
import type { Shape, Structure, StructureKind, Value } from "./types.js";
import { problemOf } from "./usable-definitions.js";
import { ValueSets } from "./value-sets.js";
import { profileUse, valueOf } from "./values.js";

export interface ModelOptions {
  /** Whether a definition forbids extensions to stand in for required values. */
  readonly requiresValues?: (source: Source) => boolean;
  /** The names that a package's last release gave out. */
  readonly earlierNames?: (fhirPackage: FhirPackage) => NameRecord | undefined;
  /** Finds the faults that only a later stage can see, in the root of a definition that `verify` looks at. */
  readonly furtherFaults?: (root: Rules) => readonly Fault[];
  /** The definitions that an earlier attempt failed on, with what it threw. They are left out. */
  readonly failures?: ReadonlyMap<AnyDefinition, unknown> | undefined;
}

/** Builds the model of whatever in a library is asked for, and no more. */
export class Models {
  readonly snapshots: Snapshots;
  readonly valueSets: ValueSets;
  /** What is wrong in the definitions that have been used so far, `faults` included. */
  readonly warnings = new Set<string>();
  /** The rules and definitions that have been left out so far. */
  readonly faults: Fault[] = [];
  /** The definitions outside base R4 that have been modelled so far. */
  readonly used = new Set<Source>();

  constructor(
    readonly library: Library,
    readonly options: ModelOptions = {},
  ) {
    this.snapshots = new Snapshots(library, (warning) => this.warnings.add(warning), {
      report: this.report,
      failures: options.failures,
    });
    this.valueSets = new ValueSets(new Terminology({ ...library, resolve: this.resolve }), this.isUsable);
  }

  readonly report = (fault: Fault): void => {
    this.faults.push(fault);
    this.warnings.add(describeFault(fault));
  };

  /** Whether a definition of any kind can be used. One that cannot is reported, once. */
  readonly isUsable = memoize((definition: AnyDefinition): boolean => {
    if (definition.package === this.library.core) return true;
    if (definition.resource.resourceType === "StructureDefinition")
      return this.available(definition as Source) !== undefined;
    const problem = this.options.failures?.get(definition) ?? problemOf(definition);
    if (problem) this.report(definitionFault(definition, problem));
    return !problem;
  });

  /** As the library resolves a URL, but a definition that cannot be used is not there. */
  readonly resolve: Library["resolve"] = (kind, canonical, from) => {
    const definition = this.library.resolve(kind, canonical, from);
    return definition && this.isUsable(definition) ? definition : undefined;
  };

  /** Looks for the faults of every definition in a package, or of those that are wanted. */
  verify(fhirPackage: FhirPackage, isWanted: (definition: AnyDefinition) => boolean = () => true): void {
    for (const kind of DEFINITION_KINDS)
      for (const definition of fhirPackage.list(kind)) if (isWanted(definition)) this.verifyOne(definition);
  }

  readonly verifyOne = memoize((definition: AnyDefinition): void => {
    if (!this.isUsable(definition) || definition.resource.resourceType !== "StructureDefinition") return;
    this.options.furtherFaults?.(this.snapshots.rules(definition as Source)).forEach(this.report);
  });

  readonly names = memoize(
    (fhirPackage: FhirPackage) =>
      new PackageNames(fhirPackage, this.library, this.options.earlierNames?.(fhirPackage)),
  );

  /** Throws an `InputError` if the definition, or a parent of it, is broken or missing. */
  readonly structure = memoize((source: Source): Structure => this.#create(source));

  /** The same, for a definition that another merely names: one that cannot be used is a fault, and undefined. */
  readonly available = memoize((source: Source): Structure | undefined => {
    try {
      return this.structure(source);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return undefined;
    }
  });

  /** An R4 type or resource by its name. */
  type(code: string): Structure {
    const source = this.snapshots.type(code);
    if (!source) throw new Error(`${this.library.core.fhirVersion.name} has no type ${code}`);
    return this.structure(source);
  }

  kindOfType(code: string, from: FhirPackage): Value["kind"] {
    const kind = this.snapshots.type(code, from)?.resource.kind;
    if (kind === undefined) return code === "Base" ? "complex" : "unknown";
    return kind === "primitive-type" ? "primitive" : kind === "resource" ? "resource" : "complex";
  }

  requiresValues({ source }: Structure): boolean {
    return this.options.requiresValues?.(source) ?? false;
  }

  /** The shape that the root of a type, or a backbone element, declares. */
  readonly declaredShape = memoize((rules: Rules): Shape => {
    let node = this.snapshots.root(rules.source);
    for (const name of rules.names) {
      const child = node.children.find((candidate) => candidate.name === name) as ElementNode;
      node = child.variant(child.types[0] ?? (child.declaredTypes[0] as ElementNode["types"][number]));
    }
    const owner = this.structure(rules.source);
    return createShape({ models: this, owner, id: rules.id, suffix: rules.names.map(word).join("") }, node);
  });

  /** The name of a shape or slice. Names are given in the order of `shapes`, whoever asks first. */
  nameOf(owner: Structure, id: string, suffix: string): string {
    if (suffix === "") return owner.name;
    if (!this.#walked.has(owner)) void owner.shapes;
    const reserved = ["", ...SHAPE_SUFFIXES].map((ending) => owner.name + ending);
    const scope = this.names(owner.package).scope(`shapes ${owner.name}`, {
      reserved,
      suffixes: SHAPE_SUFFIXES,
      isUsable: isUsableIdentifier,
    });
    return scope.claim(id, owner.name + suffix);
  }

  readonly #walked = new Set<Structure>();

  #create(source: Source): Structure {
    const { snapshots } = this;
    const node = snapshots.root(source);
    if (source.package !== this.library.core) this.used.add(source);
    const parentSource = snapshots.lineage(source).at(-2);
    const parent = parentSource && this.structure(parentSource);
    const type = parent && !declaresType(source) ? parent.type : node.name;
    const name = lazy(() => this.names(source.package).structure(source));
    const root = lazy(() => {
      const site = { models: this, owner: structure, id: node.name, suffix: "" };
      return valueOf(
        site,
        node,
        node.types[0] as ElementNode["types"][number],
        type,
        structure.base === structure ? [] : [structure.base.root],
      );
    });
    const shapes = lazy(() => this.#walk(structure));
    const imposed = lazy(() => [
      ...(parent?.imposed ?? []),
      ...imposedBy(source).map((url) => profileUse(this, { url, from: source.package })),
    ]);
    const structure: Structure = {
      source,
      package: source.package,
      url: source.resource.url,
      kind: kindOf(snapshots.declaringType(source), source),
      type,
      isAbstract: source.resource.abstract === true,
      parent,
      get name() {
        return name();
      },
      get base() {
        return parent && !declaresType(source) ? parent.base : structure;
      },
      get root() {
        return root();
      },
      get imposed() {
        return imposed();
      },
      get shapes() {
        return shapes();
      },
    };
    return structure;
  }

  #walk(owner: Structure): Shape[] {
    this.#walked.add(owner);
    const shapes = new Set<Shape>();
    const visit = (shape: Shape | undefined): void => {
      if (shape?.owner !== owner || shapes.has(shape)) return;
      shapes.add(shape);
      void shape.name;
      for (const value of shape.fields.flatMap((field) => field.variants.flatMap(withSlices))) {
        visit(value.shape);
        for (const slice of value.slicing?.slices ?? []) if (slice.owner === owner) void slice.name;
      }
    };
    const isDeclared = owner.base === owner && owner.kind !== "primitive";
    visit(isDeclared ? this.declaredShape(this.snapshots.rules(owner.source)) : owner.root.shape);
    return [...shapes];
  }
}

/** `structuredefinition-dependencies` is R4's name for `structuredefinition-imposeProfile`. */
function imposedBy({ resource }: Source): string[] {
  const urls = ["imposeProfile", "dependencies"].map((id) => `${CORE_STRUCTURES}structuredefinition-${id}`);
  return extensionsOf(resource, ...urls).flatMap(
    ({ valueCanonical, valueUri }) => textOf(valueCanonical ?? valueUri) ?? [],
  );
}

function kindOf({ resource: { kind, type } }: Source, source: Source): StructureKind {
  if (kind === "complex-type")
    return type === "Extension" && !declaresType(source) ? "extension" : "datatype";
  return kind === "primitive-type" ? "primitive" : kind;
}
