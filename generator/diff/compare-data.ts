import { relative, resolve } from "node:path";
import { urlOf } from "../common/canonical.js";
import { type Constraints } from "../constraints/records.js";
import { createValidator } from "../engine/validator.js";
import { InputError } from "../errors.js";
import { resourcesIn } from "../instances/inputs.js";
import { CORE_STRUCTURES, loadCore } from "../load/index.js";
import { readConfig } from "../project/config/config.js";
import { supplyOf } from "../project/config/settings.js";
import { itemsOf, own } from "../runtime/values.js";
import { DEFAULT_VERSION } from "../versions/index.js";
import type { DataReport, FailedRule } from "./data-report.js";
import type { DiffOptions } from "./diff.js";

/** Finds the resources that pass the old release and fail the new. */
export async function compareData(
  oldSource: string,
  newSource: string,
  [constraints, later]: readonly [old: Constraints, now: Constraints],
  paths: readonly string[],
  options: DiffOptions,
): Promise<DataReport> {
  const { cwd = process.cwd() } = options;
  const old = await createValidator({
    ...options,
    sources: [oldSource],
    fhirVersion: constraints.fhirVersion ?? DEFAULT_VERSION.name,
  });
  const now = await createValidator({
    ...options,
    sources: [newSource],
    fhirVersion: later.fhirVersion ?? DEFAULT_VERSION.name,
  });
  const named = options.profile === undefined ? undefined : urlOf(old.profileUrl(options.profile));
  const profiles = Object.entries(constraints.definitions).filter(
    ([, { dependency, isAbstract }]) => !dependency && !isAbstract,
  );

  const failures = new Map<string, FailedRule & { resources: { file: string; line: number }[] }>();
  const unreadable: string[] = [];
  const counts = { checked: 0, alreadyInvalid: 0, newlyInvalid: 0 };
  const passes = (resource: unknown, profile: string): boolean => old.validate(resource, { profile }).valid;
  const isKnown = (profile: string): boolean =>
    !old.validate(undefined, { profile }).issues.some(({ rule }) => rule === "unknown-profile");

  /** The profiles of the old release that a resource is meant for, and passes. */
  function passedBy(resource: Readonly<Record<string, unknown>>): string[] {
    const claims = itemsOf(own(resource.meta, "profile")).flatMap((url) =>
      typeof url === "string" ? [urlOf(url)] : [],
    );
    const meant = named ? [named] : [...new Set(claims)].filter(isKnown);
    if (meant.length > 0) return meant.filter((profile) => passes(resource, profile));
    const fitting = profiles.filter(
      ([key, { type }]) => type === resource.resourceType && passes(resource, key),
    );
    // The base type still holds extensions and Bundle entries to the guide.
    const base = [CORE_STRUCTURES + String(resource.resourceType)];
    return fitting.length > 0
      ? fitting.map(([key]) => urlOf(key))
      : base.filter((url) => passes(resource, url));
  }

  const configFile = options.config === undefined ? undefined : readConfig(cwd, options.config);
  const core = await loadCore({
    ...supplyOf(options, configFile),
    cwd,
    fhirVersion: constraints.fhirVersion,
  });
  const inputs = paths.map((path) => (path === "-" ? path : resolve(cwd, path)));
  for await (const { file: path, line = 1, resource, fault } of resourcesIn(inputs, {
    untyped: named !== undefined,
    coreFor: () => core,
  })) {
    if (fault) {
      unreadable.push(fault.message);
      continue;
    }
    const near = relative(cwd, resolve(cwd, path));
    const file = near.startsWith("..") ? path : near;
    const passed = passedBy(resource);
    const failed = new Set<string>();
    for (const profile of passed) {
      for (const { severity, rule, message, ...issue } of now.validate(resource, { profile }).issues) {
        const path = issue.path.replace(/\[\d+\]/g, "");
        // The rule of a slice is the same for all slices of a list, and its message names the one.
        const key = [profile, rule, path, /^slice-m/.test(rule) ? /slice (\S+)/.exec(message)?.[1] : ""].join(
          " ",
        );
        if (severity !== "error" || failed.has(key)) continue;
        failed.add(key);
        const failure = failures.get(key) ?? { profile, rule, path, message, resources: [] };
        failures.set(key, failure);
        failure.resources.push({ file, line });
      }
    }
    counts.checked++;
    if (passed.length === 0) counts.alreadyInvalid++;
    if (failed.size > 0) counts.newlyInvalid++;
  }
  if (counts.checked === 0) throw new InputError(unreadable[0] ?? "The data holds no resource.");
  const rules = [...failures.values()].sort((a, b) => b.resources.length - a.resources.length);
  return { ...counts, rules, unreadable };
}
