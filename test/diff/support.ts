import { diff } from "../../generator/diff/diff.js";
import { guideFiles, valueSet } from "../support/definitions.js";
import { folderWith } from "../support/project.js";

/** A folder with two releases of a guide, in `old` and `new`. */
export function releases(old: any[], now: any[], more: Record<string, unknown> = {}): string {
  return folderWith({ ...guideFiles(old, {}, "old"), ...guideFiles(now, {}, "new"), ...more });
}

export function diffOf(old: any[], now: any[]) {
  return diff("old", "new", { cwd: releases(old, now), offline: true });
}

/** Changes as `bump path kind breaks`. */
export function brief(changes: readonly any[]): string[] {
  return changes.map(({ bump, path, kind, breaks }) => [bump, path, kind, ...breaks].join(" "));
}

export const SYSTEM = "http://example.org/codes";

export function codes(name: string, ...members: string[]) {
  return valueSet(name, { include: [{ system: SYSTEM, concept: members.map((code) => ({ code })) }] });
}

export const bound = (name: string, strength = "required") => ({
  binding: { strength, valueSet: `http://example.org/fhir/ValueSet/${name}` },
});

export const slicedBy = (path: string, rules = "open", more: object = {}) => ({
  slicing: { discriminator: [{ type: "value", path }], rules, ...more },
});
