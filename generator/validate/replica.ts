import { entries, type Definition, type Scope } from "../../packages/runtime/src/guards/index.js";
import { sha1 } from "../../packages/runtime/src/guards/sha1.js";
import { UrlTable } from "../../packages/runtime/src/guards/url-table.js";
import { codingCheck, type SystemFacts } from "./coding-check.js";
import type { Fact } from "./facts.js";
import { Linker, type Compiled } from "./linker.js";

/** A check needs a fact that the replica has not been told. */
export class NotTold extends Error {}

function told<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new NotTold();
  return value;
}

/** An engine's scope on another thread. It knows only what it is told, so it needs no definitions and no compiler. */
export class Replica implements Scope {
  readonly isComplete = true;
  readonly sha1 = sha1;
  readonly entries = entries;
  readonly checkCoding = codingCheck((url) => told(this.#systems.get(url)));
  readonly #systems = new Map<string, SystemFacts>();
  readonly #compiled = new Map<string, Compiled>();
  readonly #linker = new Linker((id) => told(this.#compiled.get(id)));
  readonly #found = new UrlTable<Definition>();
  readonly #misses = new Set<string>();
  #named: ReadonlySet<string> | undefined;

  learn(fact: Fact): void {
    if (fact.kind === "module") this.#compiled.set(fact.id, fact);
    else if (fact.kind === "system") this.#systems.set(fact.url, fact.facts);
    else if (fact.kind === "named extensions") this.#named = fact.urls;
    else if (fact.kind === "no definition") this.#misses.add(fact.key);
    else this.#found.add(fact.key, this.#linker.load(fact.module)[fact.name] as Definition);
  }

  find(key: string): Definition | undefined {
    const known = this.#found.get(key);
    if (known === undefined && !this.#misses.has(key)) throw new NotTold();
    return known;
  }

  isNamed(url: string): boolean {
    return told(this.#named).has(url);
  }
}
