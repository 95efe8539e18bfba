// The first pass: all that a type's own declaration demands, in one loop over an object's keys.
import { code, doc, identifier, record, type Code, type Ref } from "../../code/code.js";
import { memberFrom, upperFirst } from "../../model/naming/identifiers.js";
import { isLookedUp } from "../../model/open-types.js";
import { fieldNamed } from "../../model/queries.js";
import type { Field, Invariant, Shape, Structure, Value } from "../../model/types.js";
import { requiredValueSet } from "../../model/value-sets.js";
import { runtime, type Links } from "../links.js";
import type { Constraints } from "./constraints.js";
import { argumentOf, checkFunction, eachValue, loneRule, namedCallback } from "./functions.js";
import { bindingRule } from "./rules/binding.js";
import { cardinalityRule } from "./rules/cardinality.js";
import { invariantCalls, needsCode } from "./rules/invariants.js";
import { leftOutRule } from "./rules/left-out.js";
import { focusOf, read, type Subject } from "./subject.js";

/** The check of a primitive's form. */
export function formatOf({ fhirVersion }: Links, type: string): Ref {
  return runtime(fhirVersion.formats[type] ?? `check${upperFirst(type)}`);
}

/** The check of a value's type. */
export function typeCheck(links: Links, { kind, shape }: Value): Ref | Code {
  if (kind === "resource") return runtime("checkNestedResource");
  return shape ? links.check(shape.base) : code`() => {}`;
}

export function emitDeclaredShape(constraints: Constraints, shape: Shape): void {
  const { module } = constraints;
  const { links } = module;
  const { owner } = shape;
  const isRoot = shape === owner.shapes[0];
  // Elements that are checked alike share one case.
  const groups = new Map<string, { keys: string[]; body: Code }>();
  const addCase = (key: string, body: Code): void => {
    const text = body.print((ref) => `${ref.module} ${ref.name}`);
    if (!groups.get(text)?.keys.push(key)) groups.set(text, { keys: [key], body });
  };
  if (isRoot && owner.kind === "resource") addCase("resourceType", code``);
  const after: (Code | undefined)[] = [];
  const primitives: [string, string][] = [];
  const counters: Code[] = [];

  for (const field of shape.fields) {
    const cardinality = cardinalityRule(module, shape, field, []);
    // The loop counts the variants of a choice, which needs a closer look only if that count is off.
    const counter =
      field.isChoice && field.max > 0 ? identifier(`${memberFrom(field.name)}Count`) : undefined;
    if (counter) counters.push(counter);
    after.push(
      counter
        ? code`if (${counter} ${field.min > 0 ? code`!==` : code`>`} 1 || hasOthers) ${cardinality}`
        : cardinality,
    );
    for (const value of field.variants) {
      const subject = constraints.subject(shape, field, value);
      const rules = constraints.ofValue(subject);
      const isBound = requiredValueSet(value) !== undefined;
      // Other rules of a primitive must run when only its `_name` is there, too.
      const inLoop =
        value.kind !== "primitive" ||
        (rules.length === 1 && value.binding !== undefined && (isBound || value.binding.limits.length > 0));
      addCase(
        value.key,
        code`${counter && code`${counter}++;`} ${caseBody(subject, shape, field, inLoop ? rules : [])}`,
      );
      after.push(inLoop ? undefined : constraints.each(subject, rules), ...constraints.slices(subject));
      // XHTML has no `_div`.
      if (value.kind === "primitive" && value.type !== "xhtml")
        primitives.push([
          value.key,
          `${value.type}${field.isList ? "[]" : ""}${inLoop && isBound ? "!" : ""}`,
        ]);
    }
  }

  const cases = [...groups.values()].map(
    ({ keys, body }) => code`${keys.map((key) => code`case ${key}:`)} ${body} break;`,
  );
  const element = links.models.type("Element");
  const prose = isRoot && links.isCore(owner) ? links.fhirVersion.proseRules[shape.type] : undefined;
  const statements = [
    // An Element is the `_name` of a primitive, whose type the caller has noted.
    isRoot && owner === element ? undefined : code`run.frame.type = ${shape.type};`,
    ...counters.map((counter) => code`let ${counter} = 0;`),
    counters.length > 0 ? code`let hasOthers = false;` : undefined,
    code`for (const key in node) {
      const value = node[key];
      if (value === undefined) continue;
      switch (key) {
        ${cases}
        default: ${counters.length > 0 ? code`hasOthers = true;` : undefined} ${runtime("checkOther")}(run, key, node, ${links.check(element.shapes[0] as Shape)}, ${record(primitives)});
      }
    }`,
    ...after,
    ...(isRoot && owner.kind === "datatype"
      ? bindingRule({
          module,
          value: owner.root,
          name: owner.name,
          variable: code`node`,
          focus: focusOf(shape),
          isRoot,
        })
      : []),
    ...(isRoot && !links.isCore(owner) ? leftOutRule({ module, value: owner.root }) : []),
    ...invariantsOf(constraints, shape),
    prose ? code`${runtime(prose)}(run, node);` : undefined,
  ].filter((statement) => statement !== undefined);
  const ref = links.check(shape);
  module.declare(
    ref,
    code`${doc(`Checks the form of ${shape.id}.`)}export ${checkFunction(ref, false, statements)}`,
  );
}

/** The form of a primitive: that of its type, unless R4 says more of this element. */
function formatIn(links: Links, shape: Shape, { key, type }: Value): Ref {
  if (!links.isCore(shape.owner)) return formatOf(links, type);
  const isResource = shape.owner.kind === "resource" && shape === shape.owner.shapes[0];
  // A snapshot and a differential give their elements the same ids.
  if (key === "id" && !isResource && shape.type !== "ElementDefinition") {
    const isDatatype = shape === shape.owner.shapes[0] && shape.type !== "Element";
    return runtime(
      isDatatype && links.fhirVersion.restrictsDatatypeIds ? "checkDatatypeId" : "checkElementId",
    );
  }
  if (key === "url" && isResource && fieldNamed(shape, "publisher")) return runtime("checkCanonicalUrl");
  return formatOf(links, type);
}

/** The runtime has a quick test for the plainest form of two types, which knows no rule but a reference's types. */
function hasQuickTest({ type, targets }: Value, rules: readonly Code[]): boolean {
  if (type === "CodeableConcept") return rules.length === 0;
  return (
    type === "Reference" &&
    targets?.profiles.length === 0 &&
    argumentOf(rules, "quickCheckTargets") !== undefined
  );
}

function caseBody(subject: Subject, shape: Shape, field: Field, rules: readonly Code[]): Code {
  const { value } = subject;
  const { links } = subject.module;
  const more = (): Code | undefined =>
    rules.length > 0 ? eachValue(subject, rules, code`key`, code`value`, code`undefined`) : undefined;
  if (value.kind === "unknown") return code`${runtime("skipUnknownType")}(run, key, ${value.type});`;
  if (isLookedUp(shape, value))
    return code`${runtime("checkOne")}(run, key, value, ${runtime("checkExtensionValue")}); ${more()}`;
  if (value.kind !== "primitive") {
    const check = typeCheck(links, value);
    const rule = loneRule(rules);
    const whole = rule
      ? code`${check}, ${rule}`
      : rules.length > 0
        ? namedCallback(subject, false, [code`${check}(node, run);`, ...rules])
        : check;
    const visit = `${hasQuickTest(value, rules) ? "quickCheck" : "check"}${field.isList ? "List" : "One"}`;
    return code`${runtime(visit)}(run, key, value, ${whole});`;
  }
  const codes = links.isCore(shape.owner) && value.type === "code" && argumentOf(rules, "checkBinding");
  if (codes && !field.isList) return code`${runtime("checkBoundCode")}(run, key, value, ${codes});`;
  const format = formatIn(links, shape, value);
  return code`${[
    field.isList
      ? code`${runtime("checkPrimitives")}(run, key, value, ${format}, ${read(`_${value.key}`)});`
      : code`${format}(run, key, value);`,
    more(),
  ]}`;
}

function sharedInvariants(links: Links, ancestor: Structure): Ref {
  return links.guard(ancestor, `check${ancestor.name}Invariants`);
}

/** The invariants of an abstract type, such as DomainResource, are compiled once for all that derive from it. */
function invariantsOf({ module }: Constraints, shape: Shape): Code[] {
  const { links } = module;
  const definedBy = ({ source }: Invariant): Structure => links.models.structure(source);
  const isShared = (invariant: Invariant): boolean =>
    definedBy(invariant).isAbstract && links.isCore(invariant.source);
  const calls = (list: readonly Invariant[]): Code[] =>
    invariantCalls(module, list, focusOf(shape), code`node`);
  const invariants = shape.invariants.filter(needsCode);
  const shared = invariants.filter(isShared);

  const own = shared.filter((invariant) => definedBy(invariant) === shape.owner);
  if (own.length > 0) {
    const ref = sharedInvariants(links, shape.owner);
    module.declare(ref, code`export ${checkFunction(ref, false, calls(own))}`);
  }
  return [
    ...[...new Set(shared.map(definedBy))].map(
      (ancestor) => code`${sharedInvariants(links, ancestor)}(node, run);`,
    ),
    ...calls(invariants.filter((invariant) => !isShared(invariant))),
  ];
}
