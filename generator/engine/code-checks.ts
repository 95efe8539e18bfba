// The checks of codes that the engine has, and generated packages have not: they need libraries or large tables.
import { checkUriCode, memberOf, type CodeSet, type Run } from "../runtime/guards.js";
import type { AskedCode } from "../runtime/terminology.js";
import { isObject, itemsOf, own, type JsonObject } from "../runtime/values.js";
import { grammarOf, UCUM } from "../terminology/grammars.js";

/** The systems of a value set whose members are not listed. */
export interface OpenSystems {
  /** Undefined where codes of any system may be members. */
  readonly open: readonly string[] | undefined;
  /** Those of which every code is a member. */
  readonly whole: readonly string[];
}

export interface ValueSetLookups {
  openSystems(url: string): OpenSystems;
  /** The codes of an extensible binding, by the number that compiled code gives it. Null if they are not at hand. */
  extensible(id: number): CodeSet | null;
}

export class CodeChecks {
  readonly #openSystems = new Map<string, OpenSystems>();
  readonly #extensible: (CodeSet | null | undefined)[] = [];

  constructor(readonly lookUp: ValueSetLookups) {}

  /** Decides a code that a value set does not list, where its system has a grammar. */
  readonly memberOf = ({ system, code }: AskedCode, url: string): boolean | undefined => {
    if (system !== undefined && !grammarOf(system)) return undefined;
    let systems = this.#openSystems.get(url);
    if (!systems) this.#openSystems.set(url, (systems = this.lookUp.openSystems(url)));
    const candidates = system === undefined ? systems.open : [system];
    if (!candidates?.length) return undefined;
    let result: boolean | undefined = false;
    for (const candidate of candidates) {
      const isCode = grammarOf(candidate)?.has(code);
      if (isCode && systems.whole.includes(candidate)) return true;
      if (isCode !== false) result = undefined;
    }
    return result;
  };

  checkUnit(run: Run, { system, code }: JsonObject): void {
    if (system === UCUM) checkGrammar(run, system, code);
  }

  /** A Coding with a preferred binding. */
  checkPreferred(run: Run, coding: JsonObject): void {
    checkUriCode(run, coding);
  }

  /** https://hl7.org/fhir/R4/terminologies.html#extensible. Only a person can tell whether a member would fit. */
  checkExtensible(run: Run, value: unknown, id: number): void {
    if (!hasCode(value)) return;
    let codes = this.#extensible[id];
    if (codes === undefined) codes = this.#extensible[id] = this.lookUp.extensible(id);
    if (codes && memberOf(run, value, codes)) return;
    if (isObject(value)) checkUriCode(run, value);
    if (!codes) return;
    const message = `The code is not in ${codes.url}. Use a code from there, unless none fits.`;
    run.warn("code-invalid", "extensible-binding", message);
  }
}

function hasCode(value: unknown): boolean {
  if (!isObject(value)) return typeof value === "string";
  return (
    value.code !== undefined || itemsOf(value.coding).some((coding) => own(coding, "code") !== undefined)
  );
}

/** Holds the `code` of a Coding or a Quantity to its system, if that has a grammar. */
export function checkGrammar(run: Run, system: string, code: unknown): void {
  const grammar = grammarOf(system);
  if (typeof code === "string" && grammar?.has(code) === false)
    run.error("code-invalid", "code-system", `Expected ${grammar.expected}.`, "code");
}
