// Builders for any profile that an engine knows, from the tables that `generate` would write. Generating
// whole guides only to get at their builders would take minutes.
import type { Code, Ref } from "../../generator/code/code.js";
import { emitPlan } from "../../generator/emit/builders/plans.js";
import type { Links } from "../../generator/emit/links.js";
import type { Engine } from "../../generator/engine/engine.js";
import { claimRuleOf } from "../../generator/model/claims.js";
import type { Shape, Structure } from "../../generator/model/types.js";
import type { Plan } from "../../packages/runtime/src/builder/plan.js";
import { wireBundleWithUrls } from "../../packages/runtime/src/bundle/wire.js";
import { defineProfile } from "../../packages/runtime/src/profile.js";

export function profilesIn(engine: Engine) {
  let own!: Links;
  engine.exported((links) => (own = links).definition(engine.models.type("Patient")));
  const shapes = new Map<Ref, Shape>();
  const links = Object.create(own, {
    plan: { value: (shape: Shape) => [own.plan(shape)].map((ref) => (shapes.set(ref, shape), ref))[0] },
  });

  const plans = new Map<Shape, Plan>();
  const planOf = (shape: Shape): Plan => {
    let compiled: Plan | undefined;
    if (!plans.has(shape)) plans.set(shape, () => (compiled ??= compile(shape))());
    return plans.get(shape)!;
  };
  const compile = (shape: Shape): Plan => {
    const refs: Ref[] = [];
    let text = "";
    const declare = (_: Ref, statement: Code) =>
      (text = statement.print((ref) => `get(${refs.push(ref) - 1})`));
    emitPlan({ links, declare } as any, shape);
    const get = (index: number) =>
      shapes.has(refs[index]!) ? planOf(shapes.get(refs[index]!)!) : engine.exported(() => refs[index]!);
    return new Function("get", `return ${text.slice(text.indexOf("= () =>") + 1)}`)(get);
  };

  const profiles = new Map<Structure, any>();
  return (structure: Structure) => {
    if (!profiles.has(structure)) {
      const parts = { plan: planOf(structure.shapes[0]!), ...claimRuleOf(structure) };
      const wiring = structure.type === "Bundle" ? { wire: wireBundleWithUrls } : {};
      profiles.set(structure, {
        ...defineProfile(engine.definition(structure), { ...parts, ...wiring }),
        ...parts,
      });
    }
    return profiles.get(structure);
  };
}
