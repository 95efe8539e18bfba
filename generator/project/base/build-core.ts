import { compareText } from "../../common/json.js";
import type { Formatter } from "../../emit/formatter.js";
import { Links } from "../../emit/links.js";
import { libraryOfCore } from "../../load/core.js";
import type { CorePackage } from "../../load/library.js";
import { Models } from "../../model/models.js";
import { coreNameOf } from "../../versions/index.js";
import { compile } from "../build/compile.js";
import { emitWorkspace } from "../workspaces/workspace-files.js";
import { compactGuards, type Minifier } from "./compact-modules.js";
import { packPart, type Part } from "./prebuilt.js";
import { retypedRuntime } from "./retyped-runtime.js";

/** Generates and compiles the whole package of a FHIR core. Only igsmith's own build has a `minifier`. */
export async function buildCore(
  core: CorePackage,
  formatter: Formatter,
  minifier?: Minifier,
): Promise<Map<Part, Buffer>> {
  const models = new Models(libraryOfCore(core));
  const name = coreNameOf(core.fhirVersion);
  const directory = core.fhirVersion.slug;
  const structures = core
    .list("StructureDefinition")
    .filter(({ resource: { kind } }) => kind === "resource" || kind === "complex-type")
    .map((source) => models.structure(source));
  const { others, aliases, ...emitted } = await emitWorkspace(
    new Links(models, () => name),
    { name, directory, role: "base", package: core, structures, allValueSets: false, needs: [] },
    [],
    formatter,
  );
  const sources = new Map([...emitted.sources, ...retypedRuntime(core.fhirVersion)]);
  const built = await compile(sources, { directory, shipsSources: false });
  for (const [path, text] of built)
    if (minifier && /^dist\/cjs\/.*\.js$/.test(path)) built.set(path, await minifier.keepingNames(text));
  return new Map([
    ["src", packPart(new Map([...sources, ...others]))],
    ["dist", packPart(built)],
    ["compact", packPart(await compactGuards(built, minifier))],
    ["aliases", packPart(new Map([...aliases].sort(([a], [b]) => compareText(a, b))))],
  ]);
}
