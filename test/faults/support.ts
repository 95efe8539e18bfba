import { expect } from "vitest";
import { generate, type GenerateOptions, type InputError } from "../../generator/index.js";
import { childOf } from "../snapshot/support.js";
import { guideFiles, profile, valueSet } from "../support/definitions.js";
import { folderWith } from "../support/project.js";

export const SOUND = profile("Sound", "Patient", { name: { min: 1 } });

/** An app whose config has one guide, in the folder `guide`. */
export function appWith(definitions: any[], guide: object = {}, files: Record<string, unknown> = {}): string {
  return folderWith({ ...guideFiles(definitions), ...configWith(guide), ...files });
}

export function configWith(guide: object) {
  return { "igsmith.config.json": { offline: true, guides: [{ source: "guide", ...guide }] } };
}

export function generateIn(cwd: string, options: GenerateOptions = {}) {
  return generate({ cwd, build: false, ...options });
}

/** The `not-checked` notes of a result, as `path: message`. */
export function notesOf({ issues }: { issues: readonly { rule: string; path: string; message: string }[] }) {
  return issues
    .filter(({ rule }) => rule === "not-checked")
    .map(({ path, message }) => `${path}: ${message}`);
}

export const ORPHAN = profile("Orphan", "Patient", {}, childOf("Gone"));
export const SENSELESS = profile("Senseless", "Patient", { gender: { fixedBoolean: true } });
export const CODES = valueSet("Codes", { include: [{ system: "urn:codes", concept: [{ code: "a" }] }] });
export const cut = (definition: object) => JSON.stringify(definition).slice(0, -10);
export const failureOf = (promise: Promise<unknown>) =>
  promise.then(
    () => expect.unreachable(),
    (error: InputError) => error,
  );

export const FAULTY = profile("Faulty", "Patient", { gender: { patternCodeableConcept: { text: "male" } } });
export const MEND = { definition: "Faulty", element: "Patient.gender", set: { patternCode: "male" } };
export const config = "igsmith.config.json";
