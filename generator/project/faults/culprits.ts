// When generation fails in a way that no check foresaw, this finds the definitions that it fails on.
import { codeSetOf } from "../../constraints/code-set.js";
import type { Formatter } from "../../emit/formatter.js";
import { Links } from "../../emit/links.js";
import { isExportable, valueSetStatements } from "../../emit/types/value-sets.js";
import { closureOf } from "../../model/closure.js";
import { Models } from "../../model/models.js";
import { questionnairesIn } from "../../questionnaires/questionnaires.js";
import type { Source } from "../../snapshot/differential.js";
import type { AnyDefinition } from "../../snapshot/faults.js";
import type { Guide } from "../config/guides.js";
import { emitWorkspace } from "../workspaces/workspace-files.js";
import { isSelected, type Workspace } from "../workspaces/workspaces.js";

/** What was thrown for each definition. */
export type Failures = Map<AnyDefinition, unknown>;

/** Generates each definition by itself. `failed` is the models of the attempt that went wrong. */
export async function culpritsIn(
  failed: Models,
  guides: readonly Guide[],
  formatter: Formatter,
): Promise<Failures> {
  const without = (others: Iterable<[AnyDefinition, unknown]>): Models =>
    new Models(failed.library, {
      ...failed.options,
      failures: new Map([...(failed.options.failures ?? []), ...others]),
    });
  const failuresAmong = async (definitions: readonly AnyDefinition[], models: Models): Promise<Failures> => {
    const failures: Failures = new Map();
    for (const definition of definitions)
      await generateAlone(definition, models, guides, formatter).catch((error: unknown) =>
        failures.set(definition, error),
      );
    return failures;
  };

  // Profiles use value sets, and statements use profiles, so each kind is tried once the one before it is sound.
  const valueSets = await failuresAmong(
    guides.flatMap((guide) => guide.package.list("ValueSet")),
    without([]),
  );
  if (valueSets.size > 0) return valueSets;
  const structures = await failuresAmong([...failed.used], without([]));
  if (structures.size === 0) {
    const statements = guides.flatMap((guide) =>
      [...guide.package.list("CapabilityStatement"), ...guide.package.list("Questionnaire")].filter((item) =>
        isSelected(guide, item),
      ),
    );
    return failuresAmong(statements, without([]));
  }

  // A profile also fails where its parent does, or one that it names. A culprit fails without the others.
  const suspects = [...structures].filter(([source]) =>
    failed.snapshots
      .lineage(source as Source)
      .every((ancestor) => ancestor === source || !structures.has(ancestor)),
  );
  const culprits: Failures = new Map();
  for (const [suspect, error] of suspects) {
    const models = without(suspects.filter(([other]) => other !== suspect));
    if ((await failuresAmong([suspect], models)).size > 0) culprits.set(suspect, error);
  }
  return culprits.size > 0 ? culprits : new Map(suspects);
}

async function generateAlone(
  definition: AnyDefinition,
  models: Models,
  guides: readonly Guide[],
  formatter: Formatter,
): Promise<void> {
  if (!models.isUsable(definition)) return;
  const { resource, package: holder } = definition;
  if (resource.resourceType === "ValueSet") {
    const valueSet = models.valueSets.resolve({ url: resource.url ?? "", from: holder });
    codeSetOf(valueSet, models);
    if (isExportable(valueSet)) valueSetStatements(models.names(holder).valueSet(valueSet), valueSet);
    return;
  }
  const structures =
    resource.resourceType === "StructureDefinition" ? [models.structure(definition as Source)] : [];
  closureOf(structures, models);
  const guide = guides.find((candidate) => candidate.package === holder);
  const workspace: Workspace = {
    ...{ name: "alone", directory: "", role: "guide", package: holder },
    ...{ structures, allValueSets: false, needs: [] },
    questionnaires: questionnairesIn(models, holder, (source) => source === definition),
    guide: guide && { ...guide, config: { ...guide.config, include: [resource.url ?? ""] } },
  };
  await emitWorkspace(new Links(models, () => workspace.name), workspace, [], formatter);
}
