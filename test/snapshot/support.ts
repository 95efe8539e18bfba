import { Links } from "../../generator/emit/links.js";
import { emitPackage } from "../../generator/emit/package-modules.js";
import { loadLibrary } from "../../generator/load/index.js";
import { Models } from "../../generator/model/models.js";
import type { ElementNode } from "../../generator/snapshot/element.js";
import { CORE, errorsOf, guideFiles, urlOf, validatorFor } from "../support/definitions.js";
import { folderWith } from "../support/project.js";

export const types = (...codes: string[]) => ({ type: codes.map((code) => ({ code })) });
export const profiled = (code: string, ...names: string[]) => ({
  type: [{ code, profile: names.map(urlOf) }],
});
export const childOf = (name: string) => ({ baseDefinition: urlOf(name) });
export const slicedBy = (type: string, path: string, rules = "open") => ({
  slicing: { discriminator: [{ type, path }], rules },
});

/** A logical model from its elements by path. They are 0..1 unless they say otherwise. */
export function logical(name: string, elements: Record<string, object>, more: object = {}) {
  const element = Object.entries({ "": { max: "*" }, ...elements }).map(([rest, statement]) => {
    const path = rest ? `${name}.${rest}` : name;
    return { id: path, path, min: 0, max: "1", ...statement };
  });
  return {
    ...{ resourceType: "StructureDefinition", id: name, name, url: urlOf(name), type: urlOf(name) },
    ...{ kind: "logical", derivation: "specialization", baseDefinition: `${CORE}/Base`, abstract: false },
    differential: { element },
    ...more,
  };
}

/** Takes the first definition through the stages that `generate` does, up to emitted code. */
export async function derive(...definitions: any[]) {
  const cwd = folderWith(guideFiles(definitions));
  const library = await loadLibrary({ sources: ["guide"], cwd, offline: true });
  const models = new Models(library);
  const guide = library.guideOf("guide");
  const source = guide.find("StructureDefinition", definitions[0].url)[0]!;
  const { shapes } = models.structure(source);
  const structures = guide.list("StructureDefinition").flatMap((item) => models.available(item) ?? []);
  emitPackage(new Links(models, () => "@demo/models"), {
    package: guide,
    structures,
    allValueSets: false,
    needs: [],
  });

  /** An element by its id without the root's name. */
  const at = (id: string): ElementNode =>
    id.split(".").reduce((parent, segment) => {
      const [name, slices] = segment.split(":");
      const { children } = parent.only ? parent : parent.variant(parent.types[0]!);
      return (slices?.split("/") ?? []).reduce(
        (node, part) => node.slices.find(({ sliceName }) => sliceName?.split("/").at(-1) === part)!,
        children.find((child) => child.name === name)!,
      );
    }, models.snapshots.root(source));
  return {
    at,
    shapes: shapes.map(({ id }) => id),
    codes: (id: string) => at(id).types.map(({ code }) => code),
    warnings: [...models.warnings],
    faults: models.faults,
  };
}

/** Gives the paths of an instance's errors against the first definition. `base` is the part that instances share. */
export async function judge(base: object, ...definitions: any[]) {
  const validator = await validatorFor(...definitions);
  return (instance: object): string[] =>
    errorsOf(validator.validate({ ...base, ...instance }, { profile: definitions[0].url })).map(
      (text) => text.split(" ")[1]!,
    );
}

export const PATIENT = { resourceType: "Patient" };
export const OBSERVATION = { resourceType: "Observation", status: "final", code: { text: "x" } };
