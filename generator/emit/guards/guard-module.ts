import { array, code, doc, identifier, json, record, Ref, type Code } from "../../code/code.js";
import { identifierFrom, lowerFirst, word } from "../../model/naming/identifiers.js";
import { Namespace } from "../../model/naming/namespace.js";
import type { Structure, ValueSet } from "../../model/types.js";
import { isFinite } from "../../terminology/expansion.js";
import { guardType, type Links } from "../links.js";
import { moduleId } from "../module.js";

/** A rule that the guards report as `not-checked`. */
export interface Gap {
  readonly kind: "value set" | "profile" | "invariant" | "slice" | "rule";
  readonly subject: string;
}

/** A module of checks while it is written. Constants are declared as they are needed, so before their users. */
export class GuardModule {
  readonly statements: Code[] = [];
  readonly declared = new Set<string>();
  readonly gaps: Gap[] = [];
  readonly packageName: string;
  readonly path: string;
  readonly #locals: Namespace;
  readonly #constants = new Map<string, Ref>();

  constructor(
    readonly links: Links,
    readonly structures: readonly [Structure, ...Structure[]],
  ) {
    this.packageName = links.packageName(structures[0].package);
    this.path = links.guardPath(structures[0]);
    const checks = structures.flatMap(({ shapes }) => shapes.map((shape) => links.check(shape).name));
    this.#locals = new Namespace({ reserved: checks });
  }

  declare(ref: Ref, statement: Code): Ref {
    this.declared.add(ref.name);
    this.statements.push(statement);
    return ref;
  }

  /** A name of this module's own. */
  local(wish: string): Ref {
    const name = identifierFrom(wish);
    const wishes = [name, ...Array.from({ length: 30 }, (_, index) => `${name}${index + 2}`)];
    return new Ref(
      this.#locals.claim(String(this.#locals.given.size), ...wishes),
      moduleId(this.packageName, this.path),
    );
  }

  /** Hoists a value, so that it is made once. Equal values share one constant. */
  constant(wish: string, type: Ref | Code | undefined, value: Code, comment?: string): Ref {
    const key = value.print((ref) => `${ref.module} ${ref.name}`);
    const known = this.#constants.get(key);
    if (known) return known;
    const ref = this.local(lowerFirst(wish));
    this.#constants.set(key, ref);
    return this.declare(
      ref,
      code`${doc(comment)}const ${identifier(ref.name)}${type && code`: ${type}`} = ${value};`,
    );
  }

  /** A fixed or pattern value: inline if it is a primitive. */
  literal(wish: string, value: unknown): Code | Ref {
    return typeof value === "object" ? this.constant(wish, undefined, json(value)) : json(value);
  }

  codes(valueSet: ValueSet): Ref {
    const { systems, open, unknown } = valueSet.expansion;
    if (!isFinite(valueSet.expansion)) this.gaps.push({ kind: "value set", subject: valueSet.url });
    const value = record({
      url: valueSet.url,
      codes:
        systems.size > 0
          ? record([...systems].map(([system, concepts]) => [system, array([...concepts.keys()])] as const))
          : undefined,
      open: unknown || (open.size > 0 ? array([...open]) : undefined),
      anyCase: valueSet.anyCase.length > 0 ? array(valueSet.anyCase) : undefined,
    });
    return this.constant(`${word(valueSet.id)}Codes`, guardType("CodeSet"), value);
  }
}
