import { code, doc, json, Ref } from "../../code/code.js";
import type { Cookbook } from "../../runtime/testing.js";
import { RUNTIME } from "../links.js";
import { moduleId } from "../module.js";
import type { ModuleSource } from "../print.js";

const TESTING = `${RUNTIME}/testing`;

/** The module `testing`. No other module imports it, so it stays out of an app's bundle. */
export function emitTesting(packageName: string, { profiles, recipes }: Cookbook): ModuleSource {
  const validate = new Ref("validate", moduleId(packageName, "index"));
  const statements = [
    code`export { ExampleError, type Overrides } from ${TESTING};`,
    // A line a recipe is easier to look up by index, and spares prettier most of its time.
    code`// prettier-ignore\nconst recipes: ${new Ref("Recipe", TESTING, true)}[] = [\n${recipes.map((recipe, index) => code`  /* ${index} */ ${json(recipe)},`)}\n];`,
    code`const profiles = ${json(profiles)};`,
    code`${doc(
      "A minimal instance that passes a profile's guard: the same on every call, and a new object each time.",
      "`overrides` are merged in before the check: objects merge, lists and primitives replace, `undefined` removes. Throws an `ExampleError` that names the rule if no valid instance is found.",
    )}export const example: ${new Ref("Example", TESTING, true)} = /* @__PURE__ */ ${new Ref("defineExample", TESTING)}({ profiles, recipes }, ${validate});`,
  ];
  return { path: "testing", declared: ["recipes", "profiles", "example"], body: { statements } };
}
