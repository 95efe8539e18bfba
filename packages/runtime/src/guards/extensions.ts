// https://hl7.org/fhir/R4/extensibility.html
import { itemsOf, own, type JsonObject } from "../json.js";
import { checkInvariant, type Invariant } from "./invariants.js";
import type { Frame } from "./place.js";
import { isAbsoluteUri } from "./primitives.js";
import { checkProfile, passes } from "./profiles.js";
import type { Run } from "./run.js";

/** Checks the extension at the current path against its definition, if the run knows it. */
export function checkExtensionDefinition(run: Run, node: JsonObject): void {
  const { url } = node;
  const { key, parent } = run.frame;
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
    definition.context?.(node, run);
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

/** Where an extension may stand: https://hl7.org/fhir/R4/defining-extensions.html#context */
export interface Context {
  /** Types and element paths. */
  readonly elements?: readonly string[];
  /** The URLs of extensions. */
  readonly extensions?: readonly string[];
  /** Contexts that are FHIRPath, as tests of the element that holds the extension. */
  readonly tests?: readonly Invariant[];
  /** Whether there are further contexts, which cannot be decided. */
  readonly isPartial?: boolean;
}

/** Checks the element that holds the extension at the current path. */
export function checkContext(run: Run, context: Context): void {
  const holder = run.frame.parent;
  if (holder && !context.elements?.includes(holder.type)) checkOtherContext(run, holder, context);
}

function checkOtherContext(
  run: Run,
  holder: Frame,
  { elements = [], extensions = [], tests = [], isPartial }: Context,
): void {
  if (elements.some((path) => isAt(holder, path, run.top))) return;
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
  const verdicts = tests.map((test) => passes(run, () => checkContextInvariant(run, test)));
  if (verdicts.includes(true)) return;
  // A datatype that is checked alone may be at any path.
  if (isPartial || verdicts.includes(undefined) || !run.place.resource)
    return run.notChecked("It cannot be decided whether this extension may stand here.");
  run.error(
    "extension",
    "extension-context",
    `This extension is allowed only on ${[...elements, ...extensions, ...tests.map(({ human }) => human)].join(", ")}.`,
  );
}

function isAt(frame: Frame, path: string, top: Frame): boolean {
  if (frame.type === path || isKindOf(frame, path, top)) return true;
  const dot = path.lastIndexOf(".");
  if (dot < 0 || frame === top || !frame.parent) return false;
  const name = path.slice(dot + 1).replace("[x]", "");
  const isNamed = frame.key === name || frame.key.toLowerCase() === (name + frame.type).toLowerCase();
  return isNamed && isAt(frame.parent, path.slice(0, dot), top);
}

const DESCENDANTS: Readonly<Record<string, RegExp>> = {
  BackboneElement: /\.|^(Dosage|Timing|ElementDefinition)$/,
  Quantity: /^(Age|Count|Distance|Duration)$/,
  string: /^(code|id|markdown)$/,
  uri: /^(url|canonical|oid|uuid)$/,
  integer: /Int$/,
};

function isKindOf(frame: Frame, type: string, top: Frame): boolean {
  if (type === "Resource" || type === "DomainResource") return frame === top;
  if (type === "CanonicalResource") return frame === top && frame.node?.status !== undefined;
  return Object.hasOwn(DESCENDANTS, type) && (DESCENDANTS[type]?.test(frame.type) ?? false);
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
