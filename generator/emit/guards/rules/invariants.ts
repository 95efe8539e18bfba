import { code, join, record, type Code, type Ref } from "../../../code/code.js";
import { remembered } from "../../../common/json.js";
import {
  compileInvariant,
  correctedExpression,
  premiseOf,
  type CompileContext,
} from "../../../fhirpath/index.js";
import { memberFrom } from "../../../model/naming/identifiers.js";
import { goesByPosition, sliceChains } from "../../../model/queries.js";
import type { Invariant, Structure } from "../../../model/types.js";
import { guardType, runtime } from "../../links.js";
import { RuleCall } from "../functions.js";
import type { GuardModule } from "../guard-module.js";
import { read, type Subject } from "../subject.js";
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
      invariant.source.resource.abstract &&
      module.links.models
        .structure(invariant.source)
        .root.invariants.some(({ key }) => key === invariant.key));
  const invariants = value.invariants.filter((invariant) => needsCode(invariant) && !isKnown(invariant));
  return invariantCalls(module, invariants, focus, variable, value.kind === "primitive");
}

/** Those that can fail only where some element is present are tried only there. */
export function invariantCalls(
  module: GuardModule,
  invariants: readonly Invariant[],
  focus: Subject["focus"],
  variable: Code,
  isPrimitive = false,
): Code[] {
  const groups = new Map<string | Invariant, Code[]>();
  for (const invariant of invariants) {
    const expression = expressionOf(module, invariant);
    const premise = expression ? premiseOf(expression, { ...focus, schema: module.links.schema }) : true;
    if (premise === false) continue;
    const call = invariantCall(module, invariant, focus, variable, isPrimitive);
    remembered(groups, premise === true || isPrimitive ? invariant : premise, () => []).push(call);
  }
  return [...groups].flatMap(([key, calls]) =>
    typeof key === "string"
      ? code`if (${read(key, variable)} !== undefined) ${calls.length > 1 ? code`{\n${calls}\n}` : calls}`
      : calls,
  );
}

function expressionOf({ links }: GuardModule, { key, expression }: Invariant): string | undefined {
  return expression && correctedExpression(key, expression, links.schema);
}

function invariantCall(
  module: GuardModule,
  invariant: Invariant,
  focus: Subject["focus"],
  variable: Code,
  isPrimitive: boolean,
): Code {
  const compiled = hoistInvariant(module, invariant, focus);
  if (typeof compiled === "string")
    return code`${runtime("skipInvariant")}(run, ${invariant.key}, ${invariant.severity}, ${compiled});`;
  return new RuleCall("checkInvariant", variable, compiled, isPrimitive);
}

/** For FHIRPath's `slice()`. It tests one item, so it cannot tell a slice that goes by position. */
function slicesNamed(
  module: GuardModule,
  structure: Structure,
  name: string,
): ReturnType<NonNullable<CompileContext["slices"]>> {
  const sliced = structure.shapes.flatMap(({ fields }) => fields.flatMap(({ variants }) => variants));
  return [...new Set(sliced)].flatMap((value) =>
    sliceChains(value)
      .filter((chain) => chain.at(-1)?.sliceName === name && !goesByPosition(value))
      .map((chain) => ({
        element: value.key,
        test() {
          const tests = chain.map(
            (slice) => code`${runtime("inSlice")}<unknown>(run, ${module.links.slice(slice)}, value)`,
          );
          const test = code`(run, value) => ${runtime("allOf")}(${join(tests)})`;
          return module.constant(`isIn${chain.at(-1)?.name}`, guardType("Conformance"), test);
        },
      })),
  );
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
  const expression = expressionOf(module, invariant);
  const compiled = expression
    ? compileInvariant(expression, {
        ...focus,
        schema: links.schema,
        url: source.resource.url,
        slices: (name) => slicesNamed(module, models.structure(source), name),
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
