import { describe, expect, it } from "vitest";
import { isSame } from "../../generator/constraints/records.js";
import type { Element } from "../../generator/constraints/element.js";
import { constraintsOf } from "../../generator/constraints/extract.js";
import { Keys } from "../../generator/constraints/keys.js";
import { ModelElements } from "../../generator/constraints/model-elements.js";
import { corePackage } from "../../generator/load/index.js";
import { Release } from "../../generator/diff/release.js";
import { loadLibrary } from "../../generator/load/index.js";
import { Models } from "../../generator/model/models.js";
import { repository } from "../support/shared.js";

describe("constraints, laid over R4 again", () => {
  it.each(["uapi", "davinci-pas"])("give the element trees of the model of %s", async (folder) => {
    const library = await loadLibrary({
      sources: [`profiles/${folder}`],
      packagesDirs: ["profiles"],
      cwd: repository,
      offline: true,
    });
    const guide = library.guideOf(`profiles/${folder}`);
    const models = new Models(library);
    const structures = guide.list("StructureDefinition").map((source) => models.structure(source));
    const json = JSON.stringify(constraintsOf(models, { package: guide, structures, allValueSets: true }));
    const release = new Release(JSON.parse(json), corePackage());
    const elements = new ModelElements(new Keys(models, guide));

    const faults: string[] = [];
    const seen = new Map<Element, Set<Element>>();
    const visit = (path: string, model: Element, rebuilt: Element | undefined): void => {
      if (!rebuilt) return void faults.push(`${path} is missing`);
      if (seen.get(model)?.has(rebuilt)) return;
      seen.set(model, (seen.get(model) ?? new Set<Element>()).add(rebuilt));
      const [expected, actual]: any[] = [model.rules, rebuilt.rules];
      for (const name in { ...expected, ...actual })
        if (!isSame(expected[name], actual[name])) faults.push(`${path} ${name}`);
      for (const below of ["children", "parts"] as const) {
        if (model[below]().size !== rebuilt[below]().size) faults.push(`${path} ${below}`);
        for (const [name, element] of model[below]())
          visit(`${path}.${name}`, element, rebuilt[below]().get(name));
      }
    };
    for (const structure of structures)
      visit(structure.name, elements.root(structure), release.root(structure.url));
    expect(faults.slice(0, 10)).toEqual([]);
    expect(seen.size).toBeGreaterThan(500);
  });
});
