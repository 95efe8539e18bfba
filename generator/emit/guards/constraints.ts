// The second pass: what a shape or value demands beyond those that it inherits from.
import { array, code, doc, record, type Code, type Ref } from "../../code/code.js";
import { memoize } from "../../common/lazy.js";
import { word } from "../../model/naming/identifiers.js";
import { fieldNamed } from "../../model/queries.js";
import type { Condition, Field, Shape, Slice, Slicing, Value } from "../../model/types.js";
import { requiredValueSet } from "../../model/value-sets.js";
import { equalsFixed } from "../../runtime/values.js";
import { guardType, runtime } from "../links.js";
import { conditionCode, describeCondition, simpleCondition } from "./conditions.js";
import {
  argumentOf,
  arrow,
  callback,
  checkFunction,
  eachValue,
  namedCallback,
  RuleCall,
} from "./functions.js";
import type { GuardModule } from "./guard-module.js";
import { bindingRule } from "./rules/binding.js";
import { cardinalityRule } from "./rules/cardinality.js";
import { invariantsRule } from "./rules/invariants.js";
import { leftOutRule } from "./rules/left-out.js";
import { limitsRule } from "./rules/limits.js";
import { literalRule } from "./rules/literal.js";
import { presenceRule } from "./rules/presence.js";
import { profilesRule, resourceRule } from "./rules/profiles.js";
import { simpleExtensionRule } from "./rules/simple-extension.js";
import { targetsRule } from "./rules/targets.js";
import { uncheckedRule } from "./rules/unchecked.js";
import { focusOf, read, variableFor, type Subject } from "./subject.js";

const VALUE_RULES = [
  literalRule,
  presenceRule,
  bindingRule,
  limitsRule,
  targetsRule,
  profilesRule,
  leftOutRule,
  uncheckedRule,
];

/** Up to this many statements stand where they apply, and more get a function with a name. */
const FEW_STATEMENTS = 3;
const FEW_LINES = 7;

/** Emits the constraints of one module, each shape's and each value's once. */
export class Constraints {
  readonly #valueRules = new Map<Value, Code[]>();
  readonly #begun = new Set<Shape>();
  readonly #recursive = new Set<Shape>();

  constructor(readonly module: GuardModule) {}

  subject(shape: Shape, field: Field, value: Value, inherited: readonly Field[] = []): Subject {
    return {
      module: this.module,
      value,
      name: shape.name + word(value.key),
      variable: variableFor(value),
      focus: focusOf(shape, field, value),
      requiresValue: field.requiresValue && !inherited.some(({ requiresValue }) => requiresValue),
    };
  }

  /** The statements that check one value. */
  ofValue(subject: Subject): Code[] {
    const { value } = subject;
    const known = this.#valueRules.get(value);
    if (known) return known;
    const { shape } = value;
    const isOwn =
      shape && shape.base !== shape && !value.inherits.some((inherited) => inherited.shape === shape);
    const inner = isOwn ? this.#shapeRules(shape) : [];
    const children =
      inner.length > 0 && (value.kind === "primitive" || (value.kind === "resource" && !subject.isRoot))
        ? namedCallback(subject, false, inner)
        : undefined;
    const below =
      value.kind === "resource" && !subject.isRoot
        ? resourceRule(subject, children)
        : value.kind === "primitive"
          ? [children && code`${runtime("checkPrimitiveElement")}(run, element, ${children});`]
          : inner;
    const statements = [
      ...VALUE_RULES.flatMap((rule) => rule(subject)),
      ...below,
      ...invariantsRule(subject),
    ].filter((item) => item !== undefined);
    this.#valueRules.set(value, statements);
    return statements;
  }

  /** The statements that visit the values of a field. */
  each(subject: Subject, statements: readonly Code[]): Code | undefined {
    if (statements.length === 0) return undefined;
    const { key } = subject.value;
    return eachValue(subject, statements, code`${key}`, read(key), read(`_${key}`));
  }

  /** The statements that sort a field's values into slices. */
  slices(subject: Subject): Code[] {
    const { slicing } = subject.value;
    return slicing
      ? (slicing.parts ?? [slicing]).flatMap(apartFromTwins).map((part) => this.#sort(subject, part))
      : [];
  }

  #sort(subject: Subject, slicing: Slicing): Code {
    const { key, kind } = subject.value;
    const constant = this.#slicing(subject, slicing);
    if (kind === "primitive")
      return code`${runtime("checkPrimitiveSlices")}(run, ${key}, ${read(key)}, ${read(`_${key}`)}, ${constant});`;
    const call = code`${runtime("quickCheckSlices")}(run, ${key}, ${read(key)}, ${constant});`;
    const needsItems = (slices: readonly Slice[]): boolean =>
      slices.some(({ min, value }) => min > 0 || needsItems(value.slicing?.slices ?? []));
    return needsItems(slicing.slices) ? call : code`if (${read(key)} !== undefined) ${call}`;
  }

  /** The statements that check `node` against a shape. */
  readonly #shapeRules = memoize((shape: Shape): Code[] => {
    const ref = this.module.links.check(shape);
    const call = [code`${ref}(node, run);`];
    // A shape that holds itself calls the function that is being written.
    if (this.#begun.has(shape)) {
      this.#recursive.add(shape);
      return call;
    }
    this.#begun.add(shape);
    const simple = simpleExtensionRule(shape);
    const statements = [
      ...(simple ? [simple] : []),
      ...shape.fields.flatMap((field) => this.#ofField(shape, field, simple !== undefined)),
    ];
    const isShort =
      statements.length <= FEW_STATEMENTS && code`${statements}`.print().split("\n").length <= FEW_LINES;
    if (isShort && !this.#recursive.has(shape)) return statements;
    this.module.declare(
      ref,
      code`${doc(`What ${shape.owner.name} asks of ${shape.id}.`)}${checkFunction(ref, false, statements)}`,
    );
    return call;
  });

  /** `isSimple` says that `simpleExtensionRule` has covered the URL's value, and the counts of parts and values. */
  #ofField(shape: Shape, field: Field, isSimple: boolean): Code[] {
    const inherited = shape.inherits.flatMap((other) => fieldNamed(other, field.name) ?? []);
    if (inherited.includes(field)) return [];
    const values = (field.max === 0 ? [] : field.variants).flatMap((value) => {
      const subject = this.subject(shape, field, value, inherited);
      const isInherited = inherited.some(({ variants }) => variants.includes(value));
      if (isInherited) return [this.each(subject, presenceOnly(subject))];
      const rules = this.ofValue(subject).filter(
        (rule) =>
          !(isSimple && field.name === "url" && rule instanceof RuleCall && rule.rule.name === "checkFixed"),
      );
      return [this.each(subject, rules), ...this.slices(subject)];
    });
    const isCounted = isSimple && (field.name === "extension" || field.name === "value");
    return [isCounted ? undefined : cardinalityRule(this.module, shape, field, inherited), ...values].filter(
      (item) => item !== undefined,
    );
  }

  #slicing(common: Subject, { rules, ordered, slices }: Slicing): Ref {
    const item = common.value.kind === "primitive" ? code`<unknown>` : undefined;
    const refs = slices.map((slice) => this.slice(common, slice));
    const value = record({
      rules: rules === "open" ? undefined : rules,
      ordered: ordered || undefined,
      check: rules !== "open" || ordered ? runtime("checkArrangement") : undefined,
      slices: array(refs),
    });
    return this.module.constant(`${common.name}Slicing`, code`${guardType("Slicing")}${item}`, value);
  }

  /** Declares a slice. Builders and getters use it too, so it is exported. */
  slice(common: Subject, slice: Slice): Ref {
    const { module } = this;
    const ref = module.links.slice(slice);
    if (module.declared.has(ref.name)) return ref;
    const { value, condition } = slice;
    const isPrimitive = value.kind === "primitive";
    const subject: Subject = { ...common, value, name: slice.name, requiresValue: false, isSlice: true };
    const statements = value === common.value ? [] : this.ofValue(subject);
    const check = statements.length > 0 ? callback(isPrimitive, statements) : undefined;
    const test = {
      module,
      name: slice.name,
      id: `${slice.owner.url} ${slice.id}`,
      rules: check && code`{\n${statements}\n}`,
    };
    const where = isPrimitive ? undefined : simpleCondition(condition);
    const members = record({
      name: slice.sliceName,
      min: slice.min || undefined,
      max: slice.max === Infinity ? undefined : slice.max,
      ...(where
        ? { where }
        : {
            expects: describeCondition(condition),
            matches: arrow(isPrimitive, conditionCode(test, condition, subject.variable, !isPrimitive)),
          }),
      check,
      restates: restates(statements, slice) || undefined,
      reslices: value.slicing && value !== common.value ? this.#slicing(subject, value.slicing) : undefined,
    });
    return module.declare(
      ref,
      code`${doc(slice.id)}export const ${ref}: ${guardType("Slice")}${isPrimitive ? code`<unknown>` : undefined} = ${members};`,
    );
  }
}

/**
 * A datatype's profile and the element that names it may each have a slice for the same items. Those items are then
 * in both, so the later slice sorts them in a slicing of its own.
 */
function apartFromTwins(slicing: Slicing): Slicing[] {
  const { slices } = slicing;
  const twins = slices.filter(({ origin, condition }, index) =>
    slices.slice(0, index).some((other) => other.origin !== origin && isSameTest(other.condition, condition)),
  );
  if (twins.length === 0) return [slicing];
  return [
    { ...slicing, slices: slices.filter((slice) => !twins.includes(slice)) },
    ...apartFromTwins({ ...slicing, rules: "open", ordered: false, slices: twins }),
  ];
}

function isSameTest(one: Condition, other: Condition): boolean {
  return !/^(rules|unknown)$/.test(one.kind) && describeCondition(one) === describeCondition(other);
}

/** Whether all that a slice checks is the pattern or the binding that has put an item in it. */
function restates(statements: readonly Code[], { condition, value }: Slice): boolean {
  const isOnly = (rule: string): boolean => argumentOf(statements, rule) !== undefined;
  if (condition.kind === "binding")
    return isOnly("checkBinding") && condition.valueSet === requiredValueSet(value);
  return (
    condition.kind === "pattern" && isOnly("checkPattern") && equalsFixed(condition.value, value.pattern)
  );
}

/** A value that is inherited whole can still be one that `requireValues` insists on. */
function presenceOnly(subject: Subject): Code[] {
  return subject.requiresValue ? presenceRule(subject) : [];
}
