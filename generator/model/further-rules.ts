// What an element's definition says in HL7's standard extensions, or in properties that few guides use.
// docs/conformance.md lists them.
import type { ElementDefinition } from "fhir/r4.js";
import { textsAt, valuesAt } from "../common/json.js";
import { CORE_STRUCTURES } from "../load/core.js";
import { digitsOf, isObject, itemsOf, own, textIn } from "../runtime/values.js";
import { additionalBindingsOf } from "../snapshot/additional-bindings.js";
import { extensionsOf } from "../snapshot/constraints.js";
import { declaresType, type Source } from "../snapshot/differential.js";
import type { ElementNode } from "../snapshot/element.js";
import type { Models } from "./models.js";
import type { FurtherRules } from "./types.js";
import { isBindable } from "./value-sets.js";

type Draft = { -readonly [Name in keyof FurtherRules]: FurtherRules[Name] };

/** The further rules of an element, as its variant of the type `code`. They only ever tighten. */
export function furtherRulesOf(models: Models, node: ElementNode, code: string): FurtherRules {
  const known: Draft = {};
  const isPrimitive = /^[a-z]\w*$/.test(code);
  for (const { rules } of node.layers) {
    const from = rules.source.package;
    // R4's types have none of these rules, and there are a great many of them to look through.
    if (from === models.library.core && declaresType(rules.source)) continue;
    // What a profile says of a primitive's `value` child, it says of the primitive.
    const ofValue = (isPrimitive && rules.children.get("value")?.statements) || [];
    for (const statement of [...rules.statements, ...ofValue]) {
      addLimits(known, statement, code, models);
      addDigits(known, statement, code);
      const [units] = extensionsOf(statement, `${CORE_STRUCTURES}elementdefinition-allowedUnits`);
      if (units && models.snapshots.isA(code, "Quantity")) {
        const url = units.valueCanonical;
        const codings = units.valueCodeableConcept?.coding ?? [];
        if (typeof url === "string") known.allowedUnits = models.valueSets.resolve({ url, from });
        else if (codings.length > 0) known.allowedUnits = models.valueSets.listing(codings);
      }
      const versioning = statement.type?.find((type) => type.code === code)?.versioning;
      if (code === "Reference" && (versioning === "independent" || versioning === "specific"))
        known.versioning = versioning;
      const unchecked = uncheckedIn(statement, code, rules.source);
      if (unchecked.length > 0) known.unchecked = [...new Set([...(known.unchecked ?? []), ...unchecked])];
    }
    if (isPrimitive) for (const statement of rules.statements) addLiteralExtensions(known, statement);
  }
  return known;
}

function addLimits(known: Draft, statement: ElementDefinition, code: string, { snapshots }: Models): void {
  if (!statement.extension) return;
  const stated = (id: string): number | undefined => {
    const [extension] = extensionsOf(statement, CORE_STRUCTURES + id);
    const limit = extension?.valueInteger ?? extension?.valueDecimal;
    return typeof limit === "number" ? limit : undefined;
  };
  const [minLength, places, maxSize] = ["minLength", "maxDecimalPlaces", "maxSize"].map(stated);
  if (minLength !== undefined && /^[a-z]/.test(code))
    known.minLength = Math.max(minLength, known.minLength ?? 0);
  if (places !== undefined && (code === "decimal" || code === "Money" || snapshots.isA(code, "Quantity")))
    known.maxDecimalPlaces = Math.min(places, known.maxDecimalPlaces ?? Infinity);
  if (maxSize !== undefined && (code === "Attachment" || code === "base64Binary"))
    known.maxSize = Math.min(maxSize, known.maxSize ?? Infinity);
  const mimeTypes = textsAt({ all: extensionsOf(statement, `${CORE_STRUCTURES}mimeType`) }, "all.valueCode");
  if (mimeTypes.length > 0 && code === "Attachment") known.mimeTypes = mimeTypes;
}

function addDigits(known: Draft, statement: ElementDefinition, code: string): void {
  for (const key in statement) {
    if (!/^(fixed|pattern)[A-Z]/.test(key)) continue;
    const literal = own(statement, key);
    const digits = isObject(literal)
      ? textIn(digitsOf(literal), "value", 0, literal.value)
      : code === "decimal" && textIn(digitsOf(statement), key, 0, literal);
    if (digits) known.digits = digits;
  }
}

/** A fixed or pattern primitive has a `_name` half too, such as `_fixedString`. */
function addLiteralExtensions(known: Draft, statement: ElementDefinition): void {
  for (const key in statement) {
    const [, kind, name] = /^_?(?=(fixed|pattern)[A-Z])(.*)/.exec(key) ?? [];
    if (!kind) continue;
    const extensions = itemsOf(own(own(statement, `_${name}`), "extension"));
    if (kind === "fixed") known.fixedExtensions = extensions;
    else if (extensions.length > 0) known.patternExtensions = extensions;
  }
}

/** The statements that bear on validity and that no guard can decide, in words. */
function uncheckedIn(statement: ElementDefinition, code: string, source: Source): string[] {
  const types = statement.type?.filter((type) => type.code === code) ?? [];
  const targets = types.flatMap(({ targetProfile = [] }) => targetProfile);
  const graphs = valuesAt({ types }, "types._targetProfile.extension").filter(
    (extension) => own(extension, "url") === `${CORE_STRUCTURES}elementdefinition-graphConstraint`,
  );
  const additional = isBindable(code) ? additionalBindingsOf(statement, source) : [];
  return [
    ...textsAt(statement, "modifierExtension.url").map(
      (url) => `the modifier extension ${url} on the element's definition`,
    ),
    ...textsAt({ graphs }, "graphs.valueCanonical").map((url) => `the graph ${url} that the target must fit`),
    ...extensionsOf(statement, `${CORE_STRUCTURES}narrative-source-control`).map(
      () => "whether the narrative says where its parts come from",
    ),
    ...additional.flatMap(({ url, usages }) =>
      usages ? [] : `the additional binding to ${url}, which holds only in some settings`,
    ),
    ...(code === "canonical" && targets.length > 0 && !targets.includes(`${CORE_STRUCTURES}Resource`)
      ? [
          `whether the canonical points to ${targets.map((url) => url.replace(CORE_STRUCTURES, "")).join(" or ")}`,
        ]
      : []),
    ...(types.some(
      (type) => extensionsOf(type, `${CORE_STRUCTURES}structuredefinition-hierarchy`)[0]?.valueBoolean,
    )
      ? ["whether these references form a strict hierarchy"]
      : []),
  ];
}
