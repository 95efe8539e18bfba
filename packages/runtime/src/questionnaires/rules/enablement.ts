// Whether an item is enabled: https://hl7.org/fhir/R4/questionnaire-definitions.html#Questionnaire.item.enableWhen
import { FhirPathError } from "../../fhirpath/error.js";
import { compareQuantities } from "../../fhirpath/measures/quantity.js";
import { compareTemporal } from "../../fhirpath/measures/temporal.js";
import type { Run } from "../../guards/run.js";
import { isObject, type JsonObject } from "../../json.js";
import {
  choiceValue,
  isBelow,
  objectsIn,
  type Condition,
  type EnablingExpression,
  type Entry,
  type Outline,
} from "../form.js";

/** One occurrence of a list of items in a response. */
export interface Occurrence {
  readonly entry: Entry;
  /** What has the list: the response, a group or an answer. */
  readonly holder: JsonObject;
  /** For an answer: the item that has it. */
  readonly question?: JsonObject;
  readonly parent?: Occurrence;
}

/** Yes, no, or why that cannot be told. */
export type Enabled = boolean | string;

/** Works out each condition once for each part of a response, so that the cost stays linear. */
export class Enablement {
  private readonly run: Run;
  private readonly outline: Outline;
  private readonly response: JsonObject;
  private readonly answers: Map<JsonObject, Map<unknown, unknown[]>> = new Map();
  private readonly results: Map<object, Map<JsonObject, Enabled>> = new Map();

  constructor(run: Run, outline: Outline, response: JsonObject) {
    this.run = run;
    this.outline = outline;
    this.response = response;
  }

  of({ item }: Entry, within: Occurrence): Enabled {
    const { enableWhen, enableBehavior, enableWhenExpression } = item;
    if (enableWhenExpression)
      return this.once(enableWhenExpression, this.response, () => this.evaluate(enableWhenExpression));
    if (!enableWhen) return true;
    const results = enableWhen.map((condition) => this.test(condition, within));
    const doubt = results.find((result) => typeof result === "string");
    if (enableBehavior === "all") return results.includes(false) ? false : (doubt ?? true);
    if (enableBehavior === "any") return results.includes(true) || (doubt ?? false);
    return new Set(results).size === 1 ? (results[0] as Enabled) : "it has no enableBehavior";
  }

  private once(rule: object, scope: JsonObject, decide: () => Enabled): Enabled {
    const known = this.results.get(rule) ?? new Map<JsonObject, Enabled>();
    const result = known.get(scope) ?? decide();
    this.results.set(rule, known.set(scope, result));
    return result;
  }

  private evaluate({ holds }: EnablingExpression): Enabled {
    if (typeof holds !== "function") return holds ?? "only a generated guard runs expressions";
    this.run.doubt = undefined;
    try {
      const result = holds(this.response, this.run);
      return this.run.doubt ?? result;
    } catch (error) {
      if (!(error instanceof FhirPathError)) throw error;
      return `its expression fails (${error.message})`;
    }
  }

  /** A condition is about the answers within the nearest occurrence that holds both items. */
  private test(condition: Condition, within: Occurrence): Enabled {
    const target = this.outline.entries.get(condition.question);
    if (!target) return "it depends on an item that the Questionnaire does not have";
    let common = within;
    while (common.parent && common.entry !== target && !isBelow(target, common.entry)) common = common.parent;
    const scope = (common.entry === target && common.question) || common.holder;
    return this.once(condition, scope, () => {
      const values = this.answersIn(scope).get(condition.question) ?? [];
      const { operator, answer } = condition;
      if (operator === "exists")
        return typeof answer === "boolean" ? answer === values.length > 0 : "exists needs a boolean";
      const results = values.map((value) => compare(value, operator, answer));
      return (
        results.includes(true) ||
        (results.includes(undefined) &&
          `the answer to ${JSON.stringify(condition.question)} allows no comparison`)
      );
    });
  }

  private answersIn(scope: JsonObject): Map<unknown, unknown[]> {
    const known = this.answers.get(scope);
    if (known) return known;
    const index = new Map<unknown, unknown[]>();
    const nodes = new Set([scope]);
    for (const node of nodes) {
      for (const item of objectsIn(node.item)) nodes.add(item);
      for (const answer of objectsIn(node.answer)) {
        nodes.add(answer);
        const value = choiceValue(answer);
        if (value !== undefined && !index.get(node.linkId)?.push(value)) index.set(node.linkId, [value]);
      }
    }
    this.answers.set(scope, index);
    return index;
  }
}

function compare(value: unknown, operator: string, wanted: unknown): boolean | undefined {
  if (operator === "=" || operator === "!=") {
    const isEqual = equals(value, wanted);
    return isEqual === undefined ? undefined : isEqual === (operator === "=");
  }
  const sign = /^[<>]=?$/.test(operator) ? orderOf(value, wanted) : undefined;
  if (sign === undefined) return undefined;
  return sign === 0 ? operator.length === 2 : sign < 0 === (operator[0] === "<");
}

function equals(value: unknown, wanted: unknown): boolean | undefined {
  if (wanted === undefined) return undefined;
  if (!isObject(value) || !isObject(wanted)) {
    // An open choice may have a text where the condition has a Coding.
    if (isObject(value) || isObject(wanted)) return false;
    if (typeof value !== typeof wanted) return undefined;
    return value === wanted || (typeof value === "string" && compareTemporal(value, wanted as string) === 0);
  }
  if (wanted.value !== undefined) {
    const sign = orderOf(value, wanted);
    return sign === undefined ? undefined : sign === 0;
  }
  if (wanted.reference !== undefined) return value.reference === wanted.reference;
  if (wanted.code === undefined) return value.code === undefined && value.display === wanted.display;
  return value.code === wanted.code && (wanted.system === undefined || value.system === wanted.system);
}

/** The sign of `value - other`, or undefined where the two cannot be compared. */
export function orderOf(value: unknown, other: unknown): number | undefined {
  if (typeof value === "number" && typeof other === "number") return value - other;
  if (isObject(value) && isObject(other))
    return (other.code ?? other.unit) ? compareQuantities(value, other) : orderOf(value.value, other.value);
  if (typeof value !== "string" || typeof other !== "string") return undefined;
  if (/^(\d{4}(-|$)|\d\d:)/.test(other)) return compareTemporal(value, other);
  return value === other ? 0 : value < other ? -1 : 1;
}
