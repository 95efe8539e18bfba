import type { Declarations } from "../../capabilities/expectations.js";
import { code, doc, identifier, join, propertyName, Ref, type Code, type Fragment } from "../../code/code.js";
import { isUsableIdentifier } from "../../model/naming/identifiers.js";
import { Namespace } from "../../model/naming/namespace.js";
import type { Structure } from "../../model/types.js";
import { RUNTIME, type Links } from "../links.js";

export const CLIENT_RUNTIME = `${RUNTIME}/client`;

export function clientType(name: string): Ref {
  return new Ref(name, CLIENT_RUNTIME, true);
}

export function generic(name: string, ...parameters: Fragment[]): Code {
  return code`${clientType(name)}<${join(parameters)}>`;
}

/** The types that one client's module declares. */
export class ClientScope {
  readonly statements: Code[] = [];
  readonly #names: Namespace;
  readonly #declared = new Map<string, Code>();

  constructor(
    readonly links: Links,
    readonly reserved: readonly string[],
  ) {
    this.#names = new Namespace({ reserved, isUsable: isUsableIdentifier });
  }

  get declared(): string[] {
    return [...this.reserved, ...this.#names.given.values()];
  }

  /** Declares a type once for each key. `write` gets its name. */
  declare(key: string, wish: string, write: (name: Code) => Code): Code {
    const known = this.#declared.get(key);
    if (known) return known;
    const numbered = [2, 3, 4, 5, 6, 7, 8, 9].map((count) => `${wish}${count}`);
    const name = identifier(this.#names.claim(key, wish, ...numbered));
    this.#declared.set(key, name);
    const statement = write(name);
    this.statements.push(statement);
    return name;
  }

  type(structure: Structure): Ref {
    return this.links.type(structure, structure.name);
  }

  /** The value of a profile, which has its guards. */
  value(structure: Structure): Ref {
    return new Ref(structure.name, this.type(structure).module);
  }
}

/** A property of an interface, with its documentation. */
export function property(
  name: string,
  type: Fragment,
  docs: (string | undefined)[],
  isOptional: boolean = false,
): Code {
  return code`${doc(...docs)}readonly ${propertyName(name)}${isOptional ? code`?` : undefined}: ${type};`;
}

const MAX_SUMMARY = 240;

/** The start of a guide's documentation: whole pages of it would bury the types, and slow generation down. */
export function summary(text: string | undefined): string | undefined {
  const [paragraph = ""] = (text ?? "").trim().split(/\n\s*\n/);
  if (paragraph.length <= MAX_SUMMARY) return paragraph || undefined;
  const start = paragraph.slice(0, MAX_SUMMARY);
  return /^[^]+\.(?=\s)/.exec(start)?.[0] ?? `${start.replace(/\s*\S*$/, "")} …`;
}

/** An expectation, and the start of what the guide says. */
export function expected(expectation: string, documentation?: string): string {
  return `${expectation}. ${summary(documentation) ?? ""}`;
}

export function byExpectation<Item>({ allowed }: Declarations<Item>): [string, string[]][] {
  return ["SHALL", "SHOULD", "MAY"].flatMap((level) => {
    const names = allowed.filter(({ expectation }) => expectation === level).map(({ name }) => name);
    return names.length > 0 ? [[level, names]] : [];
  });
}
