import { urlOf } from "../common/canonical.js";
import { InputError, messageOf } from "../errors.js";
import { CORE_STRUCTURES } from "../load/core.js";
import type { FhirPackage, Library } from "../load/library.js";
import type { Canonical } from "./constraints.js";
import { brokenDefinition, declaresType, readDifferential, type Rules, type Source } from "./differential.js";
import { rulesAt, spellOutRecursion } from "./element-references.js";
import { ElementNode, type Context } from "./element.js";
import { definitionFault, unreadableError, UnusableError, type Fault } from "./faults.js";
import { implementersOf } from "./interfaces.js";
import type { Layer } from "./layers.js";
import { leaveOut } from "./left-out.js";
import type { TypeUse } from "./types.js";
import { checkHeader, verifyElements } from "./verify.js";

/** R4 and R4B have no Base, but logical models that later tools wrote start from it. */
const BASE = `${CORE_STRUCTURES}Base`;

export interface SnapshotOptions {
  /** Hears of each rule and definition that is left out. */
  readonly report?: (fault: Fault) => void;
  /** The definitions that a later stage has failed on, with what it threw. */
  readonly failures?: ReadonlyMap<object, unknown> | undefined;
}

/** Derives the full element tree of any definition in a library from the differentials of it and its parents. */
export class Snapshots implements Context {
  readonly #rules = new Map<Source, Rules>();
  readonly #unusable = new Map<Source, InputError>();
  readonly #lineages = new Map<Source, readonly Source[]>();
  readonly #roots = new Map<Source, ElementNode>();

  constructor(
    readonly library: Library,
    readonly warn: (message: string) => void = () => {},
    readonly options: SnapshotOptions = {},
  ) {}

  resolve({ url, from }: Canonical): Source | undefined {
    return this.library.resolve("StructureDefinition", url, from);
  }

  /** The definition of a type code: the name of a core type, or the URL of a logical model. */
  type(code: string, from: FhirPackage = this.library.core): Source | undefined {
    if (code.includes(":")) return this.#usableLineage({ url: code, from })?.at(-1);
    return this.library.core.find("StructureDefinition", CORE_STRUCTURES + code)[0];
  }

  /** What a definition says, without the rules that make no sense. Throws an `InputError` if it cannot be used. */
  rules(source: Source): Rules {
    const known = this.#rules.get(source);
    if (known) return known;
    const earlier = this.#unusable.get(source);
    if (earlier) throw earlier;
    if (source.package === this.library.core) return this.#read(source, () => {});
    try {
      this.#checkOrigin(source);
      // A parent that names this definition has read it by now.
      return this.#rules.get(source) ?? this.#readVerified(source);
    } catch (thrown) {
      throw this.#unusable.get(source) ?? this.#refuse(source, thrown);
    }
  }

  /** Whether a profile's parent is missing, and its published snapshot has to tell what that parent says. */
  standsOnSnapshot({ resource: { baseDefinition, snapshot, derivation }, package: from }: Source): boolean {
    const hasSnapshot = derivation === "constraint" && Boolean(snapshot?.element?.length);
    return hasSnapshot && typeof baseDefinition === "string" && !this.resolve({ url: baseDefinition, from });
  }

  /** A definition's ancestors, the oldest first, and then itself. */
  lineage(source: Source): readonly Source[] {
    const known = this.#lineages.get(source);
    if (known) return known;
    const lineage = [source];
    for (let parent = this.#parent(source); parent; parent = this.#parent(parent)) {
      if (lineage.includes(parent)) {
        const circle = [...lineage.toReversed(), parent].map(({ resource }) => resource.url).join(" -> ");
        throw new InputError(`its parents form a circle: ${circle}`, {
          file: source.file,
          element: "baseDefinition",
        });
      }
      lineage.unshift(parent);
    }
    this.#lineages.set(source, lineage);
    return lineage;
  }

  /** The definition that declares the type which `source` constrains, or `source` itself. */
  declaringType(source: Source): Source {
    return this.lineage(source).findLast(declaresType) ?? source;
  }

  /** The root element of a definition. */
  root(source: Source): ElementNode {
    const known = this.#roots.get(source);
    if (known) return known;
    this.rules(source);
    const root = this.#newRoot(source);
    this.#roots.set(source, root);
    return root;
  }

  #newRoot(source: Source): ElementNode {
    const layers = this.lineage(source).map((ancestor): Layer => ({
      rules: this.rules(ancestor),
      role: "root",
    }));
    const { resource } = this.declaringType(source);
    const code = resource.kind === "logical" ? resource.url : resource.type;
    const use = { code, profiles: [], targets: [], aggregation: [] };
    return new ElementNode(this, this.rules(source).id, layers, undefined, use);
  }

  readonly isA = (code: string, ancestor: string): boolean => {
    const type = this.type(code);
    return (
      code === ancestor ||
      (type !== undefined && this.lineage(type).some(({ resource }) => resource.id === ancestor)) ||
      (this.implementers(ancestor)?.includes(code) ?? false)
    );
  };

  /** The resources that implement a type. Undefined if it is no interface. */
  implementers(code: string): readonly string[] | undefined {
    const type = code.includes(":") ? undefined : this.type(code);
    return type && implementersOf(type);
  }

  typeRoots(code: string, usedIn: Rules): readonly Rules[] {
    const type = this.type(code, usedIn.source.package);
    return type ? this.lineage(type).map((source) => this.rules(source)) : [];
  }

  profileRoots(use: TypeUse): readonly Rules[] {
    const [only, ...others] = use.profiles;
    const lineage = (only && others.length === 0 && this.#usableLineage(only)) || [];
    const type = only && this.type(use.code, only.from);
    const own = lineage.filter((source) => !type || !this.lineage(type).includes(source));
    return own.map((source) => this.rules(source));
  }

  elementRules({ profiles: [only, ...others] }: TypeUse): readonly Rules[] | undefined {
    const [url = "", id] = only?.url.split("#") ?? [];
    if (!only || !id?.includes(".") || others.length > 0) return undefined;
    const found = this.#usableLineage({ url, from: only.from })?.map((source) => this.rules(source));
    const rules = rulesAt(found ?? [], id);
    return rules.length > 0
      ? rules.filter(({ source }) => source.package !== this.library.core || !declaresType(source))
      : undefined;
  }

  isMisplaced(profile: Canonical, code: string): boolean {
    const { kind, type } = this.resolve(profile)?.resource ?? {};
    return kind !== "logical" && typeof type === "string" && !this.isA(type, code) && !this.isA(code, type);
  }

  /** A contentReference means the element as it was declared, before any profile or slice. */
  referenced(reference: string, usedIn: Rules): Rules {
    const [url, id = ""] = reference.split("#");
    const source = url ? this.#usableLineage({ url, from: usedIn.source.package })?.at(-1) : usedIn.source;
    if (!source)
      throw brokenDefinition(
        usedIn,
        `contentReference ${reference} names a definition that is not available`,
      );
    if (!id.includes(".")) return this.rules(source);
    const roots = this.lineage(source).map((ancestor) => this.rules(ancestor));
    const [found] = rulesAt(roots, id.replace(/:[^.]*/g, ""));
    if (!found) throw brokenDefinition(usedIn, `contentReference ${reference} names no element`);
    if (found.statements[0]?.contentReference)
      throw brokenDefinition(
        usedIn,
        `contentReference ${reference} names an element that is a contentReference itself`,
      );
    return found;
  }

  /** A profile that cannot be read is no fault of those that name it: they go on without its rules. */
  #usableLineage(profile: Canonical): readonly Source[] | undefined {
    const source = this.resolve(profile);
    try {
      return source && this.rules(source) && this.lineage(source);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  #read(source: Source, report: (fault: Fault) => void): Rules {
    const rules = readDifferential(source, this.standsOnSnapshot(source), report);
    if (!declaresType(source)) spellOutRecursion(rules, () => this.rules(this.declaringType(source)));
    this.#rules.set(source, rules);
    return rules;
  }

  #readVerified(source: Source): Rules {
    const faults: Fault[] = [];
    const rules = this.#read(source, (fault) => faults.push(fault));
    checkHeader(source, this);
    // Each round takes rules out, which may bring those below them to light.
    for (;;) {
      const { senseless, warnings } = verifyElements(this.#newRoot(source), this);
      faults.push(...senseless.map(leaveOut));
      if (senseless.length > 0) continue;
      warnings.forEach(this.warn);
      for (const fault of faults) this.options.report?.(fault);
      return rules;
    }
  }

  /** Throws unless the definition could be read and its parent can be used. */
  #checkOrigin(source: Source): void {
    const unreadable = unreadableError(source);
    if (unreadable) throw unreadable;
    if (this.options.failures?.has(source)) throw this.options.failures.get(source);
    const parent = this.#parent(source);
    if (!parent) return;
    // The lineage of a definition on a circle throws, and names the circle.
    if (this.#isOwnAncestor(source)) this.lineage(source);
    try {
      this.rules(parent);
    } catch (error) {
      const cause = error instanceof UnusableError && error.cause instanceof InputError ? error.cause : error;
      const reason = `its parent ${parent.resource.url} is left out. ${messageOf(cause)}`;
      throw new UnusableError(reason, { file: source.file, element: "baseDefinition" }, "", { cause });
    }
  }

  #isOwnAncestor(source: Source): boolean {
    const ancestors = new Set([source]);
    for (const { resource, package: from } of ancestors) {
      const url = resource.baseDefinition;
      const parent = typeof url === "string" ? this.resolve({ url, from }) : undefined;
      if (parent === source) return true;
      if (parent) ancestors.add(parent);
    }
    return false;
  }

  #refuse(source: Source, thrown: unknown): InputError {
    const fault = definitionFault(source, thrown);
    this.#rules.delete(source);
    this.#unusable.set(source, fault.error);
    this.options.report?.(fault);
    return fault.error;
  }

  #parent(source: Source): Source | undefined {
    const { baseDefinition, derivation, kind, url } = source.resource;
    const place = { file: source.file, element: "baseDefinition" };
    if (baseDefinition === undefined) {
      if (source.package === this.library.core || (kind === "logical" && derivation !== "constraint"))
        return undefined;
      throw new InputError(`${url} names no parent`, place);
    }
    if (typeof baseDefinition !== "string") throw new InputError("it must be a URL", place);
    if (urlOf(baseDefinition) === BASE && !this.type("Base")) return undefined;
    const parent = this.resolve({ url: baseDefinition, from: source.package });
    if (parent) return parent;
    const problem = `the parent ${baseDefinition} was not found`;
    const type = this.standsOnSnapshot(source) && this.type(String(source.resource.type));
    if (!type) throw new UnusableError(`${problem}. ${advice(baseDefinition, source.package)}`, place, "");
    this.warn(`${url}: ${problem}, so the profile's published snapshot stands in for it.`);
    return type;
  }
}

/** Names the missing dependency whose id has most in common with the URL. */
function advice(url: string, user: FhirPackage): string {
  const packages = new Set([user]);
  for (const { dependencies } of packages) for (const dependency of dependencies) packages.add(dependency);
  const words = new Set(url.toLowerCase().split(/[^a-z0-9-]+/));
  const score = (name: string): number => {
    const parts = (name.split("@")[0] ?? "").split(".");
    return parts.filter((part) => words.has(part)).length / parts.length;
  };
  const [likeliest] = [...packages]
    .flatMap((item) => item.missingDependencies)
    .sort((a, b) => score(b) - score(a));
  const [, realm, guide] = /^https?:\/\/hl7\.org\/fhir\/([a-z]{2})\/([^/]+)\//.exec(url) ?? [];
  const guess = guide ? `hl7.fhir.${realm}.${guide}` : undefined;
  const name = likeliest && (score(likeliest) === 1 || !guess) ? likeliest : guess;
  return `Supply ${name ? `the package ${name}` : "the package that defines it"}: as another source, in a --packages-dir folder, or from a registry.`;
}
