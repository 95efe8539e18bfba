// https://hl7.org/fhir/R4/extensibility.html
import { itemsOf, own, type JsonObject } from "../json.js";
import { checkChoice, prohibited } from "./cardinality.js";
import type { Context, ObjectDefinition } from "./definition.js";
import { checkEach } from "./each.js";
import { checkInvariant, type Invariant } from "./invariants.js";
import type { Frame } from "./place.js";
import { isAbsoluteUri } from "./primitives.js";
import { checkProfile, passes } from "./profiles.js";
import type { Run } from "./run.js";
import { checkFixed } from "./values.js";

/** Checks the extension at the current path against its definition, if the run knows it. */
export function checkExtensionDefinition(run: Run, node: JsonObject): void {
  const { url } = node;
  const { key, parent } = run.frame;
  if (url === undefined && node._url)
    run.error("required", "value-required", "A URL is required: no extension can stand in for it.", "url");
  if (typeof url !== "string" || !parent) return;
  // The extension that holds a part of its own checks it.
  if (parent.type === "Extension" && !url.includes(":")) return;
  const definition = run.scope.find(url);
  const isModifier = key === "modifierExtension";
  if (definition?.kind === "extension") {
    if (isModifier !== (definition.isModifier ?? false)) {
      run.error(
        "extension",
        "extension-modifier",
        `This extension belongs in ${isModifier ? "extension" : "modifierExtension"}.`,
      );
    }
    if (parent.key === "id" && parent.parent === run.top && run.place.resource)
      run.error("extension", "extension-context", "A resource's id can have no extensions.");
    checkContext(run, node, definition);
    checkProfile(run, node, definition);
  } else if (definition || !isAbsoluteUri(url) || url.includes("|")) {
    run.error(
      "extension",
      "extension-url",
      "Expected the absolute URL of an extension's definition, without a version.",
      "url",
    );
  } else if (isModifier && !run.scope.isNamed(url)) {
    run.error(
      "extension",
      "unknown-modifier",
      "This modifier extension is not known, so the data cannot be read safely.",
    );
  } else {
    run.notFollowed("This guard does not know the extension's definition, so only its form is checked.");
  }
}

/** Checks an extension's value by the type in its name, if the run knows that type. */
export function checkExtensionValue(node: JsonObject, run: Run): void {
  const type = run.scope.find(run.frame.key.slice("value".length));
  if (type?.kind === "datatype") type.shape(node, run);
  else run.notFollowed("The profile does not name this type of value. The package's validate() checks it.");
}

/** Checks an extension that has this URL, no parts, and no value but the one under `key`. */
export function checkSimpleExtension(
  run: Run,
  node: JsonObject,
  url: string,
  key: string,
  required: boolean = true,
): void {
  if (node.extension !== undefined) prohibited(run, "extension");
  if (node.url !== url || node._url) checkEach(run, "url", node.url, node._url, checkFixed, url);
  if (node[key] === undefined) checkChoice(run, node, { name: "value", required, allowed: [key] });
}

/** A complex extension has no parts but those that it defines, and extensions with definitions of their own. */
export function checkExtensionParts(run: Run, node: JsonObject, names: readonly string[]): void {
  itemsOf(node.extension).forEach((part, index) => {
    const url = own(part, "url");
    if (typeof url === "string" && !url.includes(":") && !names.includes(url)) {
      run.error(
        "extension",
        "extension-part",
        `The extension has no such part. It has ${names.join(", ") || "none"}.`,
        "extension",
        index,
      );
    }
  });
}

/** Checks the element that holds the extension at the current path. */
export function checkContext(run: Run, node: JsonObject, { context, contextRules }: ObjectDefinition): void {
  const holder = run.frame.parent;
  if (holder && context && !context.elements?.includes(holder.type)) checkOtherContext(run, holder, context);
  contextRules?.(node, run);
}

function checkOtherContext(
  run: Run,
  holder: Frame,
  { elements = [], subtypes, isKindOf, extensions = [], expressions = [], test }: Context,
): void {
  if (subtypes?.includes(holder.type) || elements.some((path) => isAt(holder, path, run.top, isKindOf)))
    return;
  // A fixed value, pattern or example stands for an element elsewhere.
  if (
    /^(fixed|pattern|defaultValue)[A-Z]/.test(holder.key) ||
    holder.parent?.type === "ElementDefinition.example"
  )
    return;
  // The value of an extension counts as that extension.
  const extension =
    holder.type === "Extension" ? holder : holder.parent?.type === "Extension" ? holder.parent : undefined;
  if (extensions.includes(extension?.node?.url as string)) return;
  const verdict = test ? test(run) : false;
  if (verdict) return;
  // A datatype that is checked alone may be at any path.
  if (verdict === undefined || !run.place.resource)
    return run.notChecked("It cannot be decided whether this extension may stand here.");
  run.error(
    "extension",
    "extension-context",
    `This extension is allowed only on ${[...elements, ...extensions, ...expressions].join(", ")}.`,
  );
}

function isAt(frame: Frame, path: string, top: Frame, isKindOf: Context["isKindOf"]): boolean {
  if (frame.type === path || isKindOf?.(frame, path, top)) return true;
  const dot = path.lastIndexOf(".");
  if (dot < 0 || frame === top || !frame.parent) return false;
  const name = path.slice(dot + 1).replace("[x]", "");
  const isNamed = frame.key === name || frame.key.toLowerCase() === (name + frame.type).toLowerCase();
  return isNamed && isAt(frame.parent, path.slice(0, dot), top, isKindOf);
}

const DESCENDANTS: Readonly<Record<string, RegExp>> = {
  BackboneElement: /\./,
  Quantity: /^(Age|Count|Distance|Duration)$/,
};

export function isKindOf(frame: Frame, type: string, top: Frame): boolean {
  if (type === "Resource" || type === "DomainResource") return frame === top;
  if (type === "CanonicalResource") return frame === top && frame.node?.status !== undefined;
  return Object.hasOwn(DESCENDANTS, type) && (DESCENDANTS[type]?.test(frame.type) ?? false);
}

/** Whether the holder of the extension meets one of some FHIRPath contexts. `undefined` stands for one that did not compile. */
export function isInContext(run: Run, tests: readonly (Invariant | undefined)[]): boolean | undefined {
  const verdicts = tests.map((test) => test && passes(run, () => checkContextInvariant(run, test)));
  return verdicts.includes(true) || (verdicts.includes(undefined) ? undefined : false);
}

/** Checks a context invariant, whose focus is the element that holds the extension at the current path. */
export function checkContextInvariant(run: Run, invariant: Invariant): void {
  const { node, key, index = -1, parent } = run.frame.parent ?? {};
  const itemAt = (name: string): unknown => itemsOf(own(parent?.node, name))[Math.max(index, 0)] ?? undefined;
  if (!node) return;
  // On a primitive, the extension stands in the `_name` half, and the focus is the two halves together.
  if (key && itemAt(`_${key}`) === node) checkInvariant(run, itemAt(key), invariant, node);
  else checkInvariant(run, node, invariant);
}
