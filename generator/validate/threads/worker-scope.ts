import { CodeChecks, type OpenSystems } from "../../engine/code-checks.js";
import { codingCheck, type SystemFacts } from "../../engine/coding-check.js";
import { Linker, type Compiled } from "../../engine/linker.js";
import type { Lookup } from "../../engine/lookup-log.js";
import {
  anyVersion,
  checkNesting,
  globalsCheck,
  checkHash,
  UrlTable,
  type Check,
  type CodeSet,
  type Definition,
  type Scope,
} from "../../runtime/guards.js";
import * as guards from "../../runtime/guards.js";
import { withQuestionnaires } from "../../runtime/questionnaires.js";

/** A check needs a fact that the worker has not been told. */
export class NotTold extends Error {}

function told<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new NotTold();
  return value;
}

/** An engine's scope on another thread. It knows only what it is told, so it needs no definitions and no compiler. */
export class WorkerScope implements Scope {
  readonly isComplete = true;
  readonly checkHash = checkHash;
  readonly checkNesting = checkNesting;
  entries: Scope["entries"];
  readonly checkCoding = codingCheck((url) => told(this.#systems.get(url)));
  checkGlobals: Check = withQuestionnaires();
  readonly #systems = new Map<string, SystemFacts>();
  readonly #compiled = new Map<string, Compiled>();
  readonly #linker = new Linker((id) => told(this.#compiled.get(id)));
  readonly #found = new UrlTable<Definition>();
  readonly #misses = new Set<string>();
  readonly #openSystems = new Map<string, OpenSystems>();
  readonly #extensible = new Map<number, CodeSet | null>();
  readonly codeChecks = new CodeChecks({
    openSystems: (url) => told(this.#openSystems.get(url)),
    extensible: (id) => told(this.#extensible.get(id)),
  });
  readonly memberOf = this.codeChecks.memberOf;
  #named: ReadonlySet<string> | undefined;

  learn(fact: Lookup): void {
    if (fact.kind === "module") this.#compiled.set(fact.id, fact);
    else if (fact.kind === "open systems") this.#openSystems.set(fact.url, fact.systems);
    else if (fact.kind === "extensible") this.#extensible.set(fact.id, fact.codes);
    else if (fact.kind === "system") this.#systems.set(fact.url, fact.facts);
    else if (fact.kind === "named extensions") this.#named = fact.urls;
    else if (fact.kind === "entries") this.entries = guards[fact.name];
    else if (fact.kind === "globals") this.checkGlobals = withQuestionnaires(globalsCheck(fact.globals));
    else if (fact.kind === "no definition") this.#misses.add(fact.key);
    else {
      const definition = this.#linker.load(fact.module)[fact.name] as Definition;
      this.#found.add(fact.key, fact.hasVersions ? anyVersion(definition) : definition);
    }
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
