import { code, record, type Code, type Ref } from "../../../code/code.js";
import { compileInvariant, correctedExpression } from "../../../fhirpath/index.js";
import { memberFrom } from "../../../model/naming/identifiers.js";
import type { Invariant } from "../../../model/types.js";
import { guardType, runtime } from "../../links.js";
import type { GuardModule } from "../guard-module.js";
import type { Subject } from "../subject.js";
import { WORDING } from "../wording.js";

/** The runtime's FHIRPath functions that ask the guard for a reference's target. */
const FOLLOWS_REFERENCES = /^(resolve|targetOf|typedTargets?)$/;

/** The runtime checks ele-1 as it steps into each element. */
export function needsCode({ key }: Invariant): boolean {
  return key !== "ele-1";
}

/** The invariants of a value that are not checked elsewhere: by its type, its profile or its sliced element. */
export function invariantsRule({ module, value, variable, focus }: Subject): Code[] {
  const known = [
    ...(value.shape?.base.invariants ?? []),
    ...value.inherits.flatMap(({ invariants }) => invariants),
  ];
  const isKnown = (invariant: Invariant): boolean =>
    known.some(
      ({ key, expression, severity }) =>
        key === invariant.key && expression === invariant.expression && severity === invariant.severity,
    ) ||
    // A nested resource answers to the invariants of its own type when it is checked.
    (value.kind === "resource" &&
      module.links.isCore(invariant.source) &&
      invariant.source.resource.abstract);
  return value.invariants
    .filter((invariant) => needsCode(invariant) && !isKnown(invariant))
    .map((invariant) => invariantCall(module, invariant, focus, variable, value.kind === "primitive"));
}

export function invariantCall(
  module: GuardModule,
  invariant: Invariant,
  focus: Subject["focus"],
  variable: Code,
  isPrimitive = false,
): Code {
  const compiled = hoistInvariant(module, invariant, focus);
  if (typeof compiled === "string")
    return code`${runtime("skipInvariant")}(run, ${invariant.key}, ${invariant.severity}, ${compiled});`;
  return code`${runtime("checkInvariant")}(run, ${variable}, ${compiled}${isPrimitive ? code`, element` : undefined});`;
}

/** The constant that holds a compiled invariant, or why there can be none. */
export function hoistInvariant(
  module: GuardModule,
  invariant: Invariant,
  focus: Subject["focus"],
): Ref | string {
  const { key, severity, source } = invariant;
  const { links } = module;
  const { models } = links;
  const human =
    (links.isCore(source) && source.resource.derivation !== "constraint" ? WORDING[key] : undefined) ??
    invariant.human;
  const expression = invariant.expression && correctedExpression(key, invariant.expression);
  const compiled = expression
    ? compileInvariant(expression, {
        ...focus,
        schema: links.schema,
        valueSet: (url) => module.codes(models.valueSets.resolve({ url, from: source.package })),
        profile: (url) => {
          const named = models.snapshots.resolve({ url, from: source.package });
          const structure = named && models.available(named);
          if (!structure || !links.hasDefinition(structure)) return undefined;
          const test = code`(run, value) => ${runtime("conformsTo")}(run, value, ${links.definition(structure)})`;
          return module.constant(`conformsTo${structure.name}`, guardType("Conformance"), test);
        },
      })
    : { ok: false as const, reason: "it has no FHIRPath expression" };
  if (!compiled.ok) {
    module.gaps.push({ kind: "invariant", subject: `${key} of ${source.resource.url}: ${compiled.reason}` });
    return compiled.reason;
  }
  const follows = compiled.code.parts.some(
    (part) => typeof part === "object" && FOLLOWS_REFERENCES.test(part.name),
  );
  const value = record({
    key,
    severity,
    human,
    holds: compiled.code,
    references: follows ? runtime("referenceLookup") : undefined,
  });
  return module.constant(`${memberFrom(key)}Invariant`, guardType("Invariant"), value, expression);
}
