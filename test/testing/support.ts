import { loadLibrary } from "../../generator/load/index.js";
import { cookbookOf, hasExample } from "../../generator/examples/recipes.js";
import type { Structure } from "../../generator/model/types.js";
import { Models } from "../../generator/model/models.js";
import { supplyOf } from "../../generator/project/config/settings.js";
import { Engine } from "../../generator/engine/engine.js";
import { validateIn } from "../../packages/runtime/src/guards/package-validate.js";
import { defineProfile } from "../../packages/runtime/src/profile.js";
import { defineExample } from "../../packages/runtime/src/testing/index.js";

/** `example()` for a guide, with the recipes, the search and the guards of a generated package, all in memory. */
export async function examplesIn(source: string, cwd: string, packagesDirs: string[] = []) {
  const supply = supplyOf({ cwd, packagesDirs, offline: true }, undefined);
  const library = await loadLibrary({ ...supply, cwd, sources: [source] });
  const models = new Models(library);
  const engine = new Engine(models);
  const sources = library.guides.flatMap((guide) => guide.list("StructureDefinition"));
  const structures = sources.flatMap((definition) => models.available(definition) ?? []).filter(hasExample);
  const validate = (value: unknown, options?: object) => validateIn(engine, value, options);
  const example = defineExample(cookbookOf(models, structures), validate);
  const profileOf = (structure: Structure): any => defineProfile(engine.definition(structure));
  return {
    structures,
    unusable: sources.filter((definition) => !models.available(definition)),
    validate,
    example: (structure: Structure, overrides?: unknown): any =>
      example<any>(profileOf(structure), overrides),
  };
}
