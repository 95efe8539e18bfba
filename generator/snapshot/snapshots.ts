import { urlOf } from "../common/canonical.js";
import { InputError } from "../errors.js";
import { CORE_STRUCTURES } from "../load/core.js";
import type { FhirPackage, Library } from "../load/library.js";
import type { Canonical } from "./constraints.js";
import { brokenDefinition, declaresType, readDifferential, type Rules, type Source } from "./differential.js";
import { rulesAt, spellOutRecursion } from "./element-references.js";
import { ElementNode, type Context } from "./element.js";
import type { Layer } from "./layers.js";
import type { TypeUse } from "./types.js";

/** R4 has no Base, but logical models that later tools wrote start from it. */
const BASE = `${CORE_STRUCTURES}Base`;

/** Derives the full element tree of any definition in a library from the differentials of it and its parents. */
export class Snapshots implements Context {
  readonly #rules = new Map<Source, Rules>();
  readonly #lineages = new Map<Source, readonly Source[]>();
  readonly #roots = new Map<Source, ElementNode>();

  constructor(
    readonly library: Library,
    readonly warn: (message: string) => void = () => {},
  ) {}

  resolve({ url, from }: Canonical): Source | undefined {
    return this.library.resolve("StructureDefinition", url, from);
  }

  /** The definition of a type code: the name of an R4 type, or the URL of a logical model. */
  type(code: string, from: FhirPackage = this.library.core): Source | undefined {
    if (code.includes(":")) return this.resolve({ url: code, from });
    return this.library.core.find("StructureDefinition", CORE_STRUCTURES + code)[0];
  }

  rules(source: Source): Rules {
    const known = this.#rules.get(source);
    if (known) return known;
    const rules = readDifferential(source, this.standsOnSnapshot(source));
    if (!declaresType(source)) spellOutRecursion(rules, () => this.rules(this.declaringType(source)));
    this.#rules.set(source, rules);
    return rules;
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
    const layers = this.lineage(source).map((ancestor): Layer => ({
      rules: this.rules(ancestor),
      role: "root",
    }));
    const { resource } = this.declaringType(source);
    const code = resource.kind === "logical" ? resource.url : resource.type;
    const use = { code, profiles: [], targets: [], aggregation: [] };
    const root = new ElementNode(this, this.rules(source).id, layers, undefined, use);
    this.#roots.set(source, root);
    return root;
  }

  readonly isA = (code: string, ancestor: string): boolean => {
    const type = this.type(code);
    return (
      code === ancestor ||
      (type !== undefined && this.lineage(type).some(({ resource }) => resource.id === ancestor))
    );
  };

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
    if (!only || id === undefined || others.length > 0) return undefined;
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
    const source = url ? this.resolve({ url, from: usedIn.source.package }) : usedIn.source;
    if (!source)
      throw brokenDefinition(usedIn, `contentReference ${reference} names a definition that was not found`);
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
      const lineage = source && this.lineage(source);
      for (const ancestor of lineage ?? []) this.rules(ancestor);
      return lineage;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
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
    if (urlOf(baseDefinition) === BASE) return undefined;
    const parent = this.resolve({ url: baseDefinition, from: source.package });
    if (parent) return parent;
    const problem = `the parent ${baseDefinition} was not found`;
    const type = this.standsOnSnapshot(source) && this.type(String(source.resource.type));
    if (!type) throw new InputError(`${problem}. ${advice(baseDefinition, source.package)}`, place);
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
