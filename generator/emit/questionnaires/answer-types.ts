// The TypeScript types of a question's answers.
import { code, doc, identifier, join, json, Ref, type Code } from "../../code/code.js";
import { remembered } from "../../common/json.js";
import { pascal } from "../../model/naming/identifiers.js";
import type { Namespace } from "../../model/naming/namespace.js";
import { MAX_UNION } from "../../model/value-sets.js";
import { answerKeysOf, codingsOf, labelOf, type FormItem } from "../../runtime/questionnaires.js";
import { fhirType, runtimeType } from "../links.js";
import { QUESTIONNAIRES } from "./guard.js";

export function helperType(name: string): Ref {
  return new Ref(name, QUESTIONNAIRES, true);
}

export function union(members: readonly (Code | Ref)[]): Code {
  const distinct = new Map(members.map((member) => [code`${member}`.print(), member]));
  return distinct.size > 0 ? join([...distinct.values()], " | ") : code`never`;
}

function typeOfKey(key: string): Code | Ref {
  if (/^value(Coding|Reference|Quantity|Attachment)$/.test(key)) return fhirType(key.slice("value".length));
  return key === "valueBoolean"
    ? code`boolean`
    : /^value(Integer|Decimal)$/.test(key)
      ? code`number`
      : code`string`;
}

/** What a response holds for a question, and what the builder takes, which may be a bare code too. */
export interface AnswerType {
  readonly held: Code;
  readonly given: Code;
}

/** Declares a union of codes once, however many questions offer it. */
export class AnswerTypes {
  readonly statements: Code[] = [];
  readonly #aliases = new Map<string, Code>();
  readonly #types = new Map<FormItem, AnswerType>();

  constructor(
    readonly owner: string,
    readonly names: Namespace,
  ) {}

  of(item: FormItem): AnswerType {
    return remembered(this.#types, item, () => {
      const parts = answerKeysOf(item).map((key) =>
        key === "valueCoding" ? this.#codings(item) : { held: this.#others(item, key), bare: [] },
      );
      const held = parts.flatMap((part) => part.held);
      const bare = parts.flatMap((part) => part.bare);
      // `string` would swallow the codes beside it, and an editor would offer none.
      const offered = held.map((type) =>
        code`${type}`.print() === "string" && bare.length > 0 ? helperType("FreeText") : type,
      );
      return { held: union(held), given: union([...bare, ...offered]) };
    });
  }

  /** A name that starts with the Questionnaire's, and goes on with an item's. */
  nameFor({ linkId, text }: FormItem, ending: string): Code {
    const words = /[A-Za-z]{2}/.test(linkId) ? linkId : (text?.split(/\s+/, 4).join(" ") ?? linkId);
    const stem = this.owner + pascal(words).replace(/\W/g, "").slice(0, 60);
    const numbered = [2, 3, 4, 5, 6, 7, 8, 9].map((number) => stem + ending + number);
    return identifier(this.names.claim(`${ending} ${this.names.given.size}`, stem + ending, ...numbered));
  }

  #others({ options = [], open }: FormItem, key: string): (Code | Ref)[] {
    const values = options.map((option) => option[key]).filter((value) => value !== undefined);
    const isListed =
      values.length > 0 && values.length <= MAX_UNION && values.every((value) => typeof value !== "object");
    if (!isListed || open === "type") return [typeOfKey(key)];
    return [...values.map(json), ...(open && key === "valueString" ? [helperType("FreeText")] : [])];
  }

  #codings(item: FormItem): { held: (Code | Ref)[]; bare: Code[] } {
    const codings = codingsOf(item);
    if (codings.length > MAX_UNION) return { held: [fhirType("Coding")], bare: [] };
    const bySystem = new Map<unknown, string[]>();
    const systemsOf = new Map<string, number>();
    for (const { system, code: value } of codings) {
      if (typeof value !== "string") continue;
      remembered(bySystem, system, () => []).push(value);
      systemsOf.set(value, (systemsOf.get(value) ?? 0) + 1);
    }
    const isClosed =
      codings.length > 0 &&
      codings.every(({ code: value }) => typeof value === "string") &&
      item.open !== "type" &&
      !item.valueSet?.open &&
      !(item.options && item.valueSet);
    const held = isClosed
      ? [...bySystem].map(([system, codes]) =>
          typeof system === "string"
            ? code`${runtimeType("OptionCoding")}<${system}, ${this.#codes(item, codes)}>`
            : code`${runtimeType("OptionCode")}<${this.#codes(item, codes)}>`,
        )
      : [fhirType("Coding")];
    const unambiguous = [...systemsOf].filter(([, count]) => count === 1).map(([value]) => value);
    return { held, bare: unambiguous.length > 0 ? [this.#codes(item, unambiguous)] : [] };
  }

  #codes(item: FormItem, codes: readonly string[]): Code {
    const type = union(codes.map(json));
    return remembered(this.#aliases, type.print(), () => {
      const name = this.nameFor(item, "Code");
      this.statements.push(code`${doc(`The codes of the ${labelOf(item)}.`)}export type ${name} = ${type};`);
      return name;
    });
  }
}
