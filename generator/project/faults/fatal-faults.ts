// A fault costs one rule or one definition, except where the user would lose something that they rely on.
import { urlOf } from "../../common/canonical.js";
import type { FhirPackage } from "../../load/library.js";
import type { Models } from "../../model/models.js";
import { errorFor, STRICT, type AnyDefinition, type Fault } from "../../snapshot/faults.js";
import { isMeant, type Guide } from "../config/guides.js";
import type { GeneratedWorkspace } from "../result.js";
import { readConstraintLock, type ConstraintLock } from "../workspaces/constraint-lock.js";
import { statementsIn } from "../workspaces/workspaces.js";

/** Throws an `InputError` that lists every fault, if one of them must stop the run. */
export function refuseFatalFaults(
  models: Models,
  guides: readonly Guide[],
  workspaces: readonly GeneratedWorkspace[],
  strict: boolean,
): void {
  if (models.faults.length === 0) return;
  const isExcluded = ({ definition }: Fault): boolean =>
    guides.some(
      (guide) => guide.package === definition.package && isListed(definition, guide.config.exclude),
    );
  const faults = models.faults.filter((fault) => !isExcluded(fault));
  const fatal = new Set(strict ? faults : []);
  const reasons = strict && fatal.size > 0 ? [STRICT] : [];

  for (const guide of strict ? [] : guides) {
    const lock = readConstraintLock(guide.directory);
    const own = faults.filter(
      ({ costs, definition }) => costs === "definition" && definition.package === guide.package,
    );
    const summary = workspaces.find(({ name }) => name === guide.name);
    const isEmpty =
      summary !== undefined && holdsNothing(summary) && statementsIn(models, guide).length === 0;
    for (const fault of own) {
      const reason =
        whyNeeded(fault.definition, guide, lock) ??
        (isEmpty ? `Nothing is left of ${guide.package.id} to generate.` : undefined);
      if (reason === undefined) continue;
      fatal.add(fault);
      if (!reasons.includes(reason)) reasons.push(reason);
    }
  }
  const [first, ...rest] = fatal;
  if (!first) return;
  const others = models.faults.filter((fault) => !fatal.has(fault));
  throw errorFor([first, ...rest], [...reasons, "Nothing was written."].join("\n"), others);
}

function isListed(definition: AnyDefinition, entries: readonly string[] = []): boolean {
  return entries.some((entry) => isMeant(definition, entry));
}

function holdsNothing({
  profiles,
  extensions,
  logicalModels,
  valueSets,
  questionnaires = 0,
}: GeneratedWorkspace): boolean {
  return profiles + extensions + logicalModels + valueSets + questionnaires === 0;
}

function whyNeeded(
  definition: AnyDefinition,
  guide: Guide,
  lock: ConstraintLock | undefined,
): string | undefined {
  const { url = "" } = definition.resource;
  if (isListed(definition, guide.config.include))
    return `${url} cannot be left out, because include names it.`;
  const name = lock && exportedName(definition, lock);
  if (name === undefined) return undefined;
  return `${guide.name} exports ${name} now, and would lose it. To go on without it, add "${url}" to the guide's exclude in the config.`;
}

/** The name under which the earlier output has a definition. */
function exportedName(
  { resource, package: holder }: AnyDefinition,
  lock: ConstraintLock,
): string | undefined {
  const { resourceType, url = "", version = holder.version } = resource;
  if (resourceType === "CapabilityStatement") return lock.names.exports?.[`Client ${url}`];
  if (resourceType === "Questionnaire") return lock.names.exports?.[`Questionnaire ${url}`];
  if (resourceType !== "StructureDefinition" && resourceType !== "ValueSet") return undefined;
  const exported = exportsIn(lock, resourceType);
  // A file that is too broken to tell its URL may be any definition that has gone.
  if (!url.includes(":")) return [...exported].find(([key]) => isGone(holder, resourceType, key))?.[1];
  const isLatest = holder.find(resourceType, url).at(-1)?.resource === resource;
  return exported.get(`${url}|${version}`) ?? (isLatest ? exported.get(url) : undefined);
}

type Exportable = "StructureDefinition" | "ValueSet";

function exportsIn(
  { definitions = {}, valueSets = {} }: ConstraintLock,
  kind: Exportable,
): Map<string, string | undefined> {
  const own =
    kind === "ValueSet"
      ? Object.entries(valueSets).filter(([, { isOwn, name }]) => isOwn && name)
      : Object.entries(definitions).filter(([, { dependency }]) => !dependency);
  return new Map(own.map(([key, { name }]) => [key, name]));
}

function isGone(holder: FhirPackage, kind: Exportable, key: string): boolean {
  return holder.find(kind, urlOf(key)).length === 0;
}
