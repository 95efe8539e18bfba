// The runtime works on the JSON of any FHIR version, but its types name the default version's. The package of
// another version has a copy of those types that names its own.
import { fhirTypesOf, RETYPED_ENTRIES } from "../../emit/module.js";
import { render } from "../../emit/templates.js";
import { upperFirst } from "../../model/naming/identifiers.js";
import { DEFAULT_VERSION, type FhirVersion } from "../../versions/index.js";
import { withSpecifiers } from "../build/specifiers.js";
import type { Files } from "../disk/files.js";
import { prebuilt } from "./prebuilt.js";

/** The modules that `homeIn` leads to, by their paths in the core's workspace. */
export function retypedRuntime(version: FhirVersion): Files {
  if (version === DEFAULT_VERSION) return new Map();
  return new Map(
    [...RETYPED_ENTRIES].map(([entry, { path, source, functions }]) => {
      const text = (prebuilt("runtime", "src").get(source) ?? "").replace(/^(\/\/.*\n)+/, "");
      const types = withSpecifiers(text, (specifier) =>
        specifier === fhirTypesOf(DEFAULT_VERSION) ? fhirTypesOf(version) : entry,
      );
      const context = {
        entry,
        version: version.name,
        types: types.trim(),
        functions: functions.map((name) => ({ name, type: upperFirst(name) })),
      };
      return [`src/generated/${path}.ts`, render("retyped-runtime.ts", context)];
    }),
  );
}
