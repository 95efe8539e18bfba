import type { CodeSet, Globals } from "../runtime/guards.js";
import type { FhirVersion } from "../versions/index.js";
import type { OpenSystems } from "./code-checks.js";
import type { SystemFacts } from "./coding-check.js";
import type { Compiled } from "./linker.js";

/** One thing that an engine has worked out from the definitions, as plain data that another thread can use. */
export type Lookup =
  | ({ readonly kind: "module"; readonly id: string } & Compiled)
  | {
      readonly kind: "definition";
      readonly key: string;
      readonly module: string;
      readonly name: string;
      /** Whether the key is a URL of which several versions are loaded. */
      readonly hasVersions: boolean;
    }
  | { readonly kind: "entries"; readonly name: FhirVersion["entries"] }
  | { readonly kind: "globals"; readonly globals: Globals }
  | { readonly kind: "no definition"; readonly key: string }
  | { readonly kind: "system"; readonly url: string; readonly facts: SystemFacts }
  | { readonly kind: "open systems"; readonly url: string; readonly systems: OpenSystems }
  | { readonly kind: "extensible"; readonly id: number; readonly codes: CodeSet | null }
  | { readonly kind: "named extensions"; readonly urls: ReadonlySet<string> };

/** Unknown URLs come from the input, so their number and their length need a bound. */
const MAX_UNKNOWN_CHARACTERS = 1_000_000;

/** The facts, in the order in which they were found. */
export class LookupLog {
  readonly facts: Lookup[] = [];
  #unknownCharacters = 0;

  add(fact: Lookup): void {
    const unknown =
      fact.kind === "no definition"
        ? fact.key
        : fact.kind === "system" && fact.facts === "unknown" && fact.url;
    if (unknown === false || (this.#unknownCharacters += unknown.length + 50) <= MAX_UNKNOWN_CHARACTERS)
      this.facts.push(fact);
  }
}
