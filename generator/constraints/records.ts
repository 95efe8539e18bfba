// The effective constraints of one release, as plain JSON. A constraint lock holds this, and a source is
// reduced to it, so a comparison never knows which of the two it was given.
//
// Definitions and value sets go by key: the URL for the guide's own, for the core's and for those that are not
// available, and `url|version` for a dependency's.
import { digest } from "../model/naming/identifiers.js";
import type { Slicing, Strength } from "../model/types.js";
import type { FormItem } from "../runtime/questionnaires.js";
import type { FhirVersionName } from "../versions/index.js";

export interface Constraints {
  /** As `id@version`. */
  readonly guide: string;
  /** The FHIR version that the records are laid over, unless that is R4. */
  readonly fhirVersion?: FhirVersionName | undefined;
  /** The guide's definitions, and those of its dependencies that they use. */
  readonly definitions: Readonly<Record<string, DefinitionRecord>>;
  readonly valueSets: Readonly<Record<string, CodeSet>>;
  /** Undefined where the guide has none. */
  readonly questionnaires?: Readonly<Record<string, QuestionnaireRecord>> | undefined;
}

export interface QuestionnaireRecord {
  /** The name of its export. */
  readonly name: string;
  /** By link id. */
  readonly items: Readonly<Record<string, QuestionRecord>>;
}

type Copied = "text" | "type" | "required" | "repeats" | "open" | "regex" | "mimeTypes" | "referenceTypes";

export interface QuestionRecord extends Pick<
  FormItem,
  Copied | (keyof FormItem & `${"min" | "max"}${string}`)
> {
  /** Its position among all items. */
  readonly at: number;
  /** The link id of the item that holds it. */
  readonly parent?: string | undefined;
  /** The properties that an answer can have. */
  readonly takes?: readonly string[] | undefined;
  readonly enabledWhen?: string | undefined;
  /** Those that it lists, and the known members of its value set. */
  readonly options?: readonly string[] | undefined;
  /** Its value set, if that cannot be expanded offline. */
  readonly openValueSet?: string | undefined;
  readonly exclusive?: readonly string[] | undefined;
  readonly units?: readonly string[] | undefined;
}

export interface DefinitionRecord {
  /** The name of its export; for a dependency's, its computable name. */
  readonly name: string;
  /** The guide's name for it, where the export has another. */
  readonly computableName?: string | undefined;
  /** The package that holds it, unless that is the guide. */
  readonly dependency?: string | undefined;
  readonly kind: string;
  readonly type: string;
  /** The key of the type that it constrains. A logical model has none. */
  readonly base?: string | undefined;
  /** The URLs of the profiles that it is derived from. */
  readonly parents?: readonly string[] | undefined;
  /** The keys of the profiles that it imposes. */
  readonly imposes?: readonly string[] | undefined;
  readonly isAbstract?: true | undefined;
  readonly contexts?: readonly string[] | undefined;
  readonly contextInvariants?: readonly string[] | undefined;
  readonly isModifier?: true | undefined;
  readonly version?: string | undefined;
  readonly date?: string | undefined;
  readonly status?: string | undefined;
  readonly title?: string | undefined;
  readonly description?: string | undefined;
  /** By element id, what differs from the core, or from the profile or sliced element that it starts from. */
  readonly elements: Readonly<Record<string, Delta>>;
}

/** All that holds for an element, a variant of a choice or a slice. */
export interface Rules {
  readonly min?: number | undefined;
  readonly max?: number | "*" | undefined;
  readonly isList?: true | undefined;
  readonly mustSupport?: true | undefined;
  readonly isModifier?: true | undefined;
  /** For a choice, which has its other rules in its variants. */
  readonly types?: readonly string[] | undefined;
  readonly type?: string | undefined;
  readonly profiles?: readonly string[] | undefined;
  /** Each is a type of resource, alone or followed by a space and a profile. */
  readonly resources?: readonly string[] | undefined;
  /** In the same form. */
  readonly targets?: readonly string[] | undefined;
  readonly aggregation?: readonly string[] | undefined;
  readonly fixed?: unknown;
  readonly pattern?: unknown;
  readonly strength?: Strength | undefined;
  readonly valueSet?: string | undefined;
  /** These include the value set of a quantity's allowed units. */
  readonly maxValueSets?: readonly string[] | undefined;
  readonly minValue?: unknown;
  readonly maxValue?: unknown;
  readonly maxLength?: number | undefined;
  readonly minLength?: number | undefined;
  readonly maxDecimalPlaces?: number | undefined;
  readonly maxSize?: number | undefined;
  readonly mimeTypes?: readonly string[] | undefined;
  readonly versioning?: "independent" | "specific" | undefined;
  /** The extensions that a fixed or pattern primitive has itself. */
  readonly literalExtensions?: unknown;
  readonly regex?: string | undefined;
  readonly mustHaveValue?: true | undefined;
  readonly requiresValue?: true | undefined;
  readonly valueAlternatives?: readonly string[] | undefined;
  /** Without those that the core has for every element of the kind. */
  readonly invariants?: readonly InvariantRecord[] | undefined;
  /** Undefined where it is open. */
  readonly slicing?: Exclude<Slicing["rules"], "open"> | undefined;
  readonly ordered?: true | undefined;
  readonly slices?: readonly string[] | undefined;
  /** For a slice: the facts that put an item in it. */
  readonly match?: readonly string[] | undefined;
  readonly short?: string | undefined;
  readonly definition?: string | undefined;
  readonly comment?: string | undefined;
  readonly requirements?: string | undefined;
}

/** `null` takes a rule away. */
export type Delta = { readonly [Name in keyof Rules]?: Rules[Name] | null } & {
  /** The names of the children, where a logical model declares them. */
  readonly children?: readonly string[];
  /** The id of the element above whose children it repeats. */
  readonly repeats?: string;
};

export interface InvariantRecord {
  readonly key: string;
  readonly severity: "error" | "warning";
  readonly expression?: string | undefined;
  readonly human: string;
  /** The keys of the value sets that `memberOf()` names. */
  readonly valueSets?: readonly string[] | undefined;
}

export interface CodeSet {
  /** The name of its export, if it has one. */
  readonly name?: string | undefined;
  readonly isOwn?: true | undefined;
  /** The codes that are surely members, by system. */
  readonly codes: Readonly<Record<string, readonly string[]>>;
  /** What it includes and excludes that cannot be expanded offline. */
  readonly includes?: readonly string[] | undefined;
  readonly excludes?: readonly string[] | undefined;
  /** The systems in which letter case does not matter. */
  readonly anyCase?: readonly string[] | undefined;
}

/** The rules that are long prose. A lock keeps a digest of each. */
export const PROSE = ["definition", "comment", "requirements"] as const;

export function isDigest(text: string): boolean {
  return /^#[\da-f]{6}$/.test(text);
}

export function proseDigest(text: string): string {
  return isDigest(text) ? text : `#${digest(text.replace(/\s+/g, " ").trim())}`;
}

export function isSame(a: unknown, b: unknown): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}

/** Lists and flags are left out where they say nothing, which keeps a lock short. */
export function unlessEmpty<Item>(items: readonly Item[] | undefined): readonly Item[] | undefined {
  return items?.length ? items : undefined;
}

export function without<Item>(items: readonly Item[] = [], others: readonly Item[] = []): Item[] {
  const known = new Set(others);
  return items.filter((item) => !known.has(item));
}
