// The runtime works on the JSON of any FHIR version, but its types name the default version's. The package of
// another version exports it again, with a copy of those types that names its own.
import { entryFor, fhirTypesOf, RETYPED_ENTRIES, RUNTIME } from "../../emit/module.js";
import { render } from "../../emit/templates.js";
import { upperFirst } from "../../model/naming/identifiers.js";
import { DEFAULT_VERSION, type FhirVersion } from "../../versions/index.js";
import { withSpecifiers } from "../build/specifiers.js";
import type { Files } from "../disk/files.js";
import { prebuilt } from "./prebuilt.js";

/** For each entry of the runtime, the file of those types, and the functions that have one named after them. */
const COPIED: Readonly<Record<string, { source: string; functions: readonly string[] }>> = {
  [RUNTIME]: {
    source: "src/fhir-types.ts",
    functions: ["composeBundle", "entriesOf", "invalidEntriesOf", "resolverFor", "toOperationOutcome"],
  },
  [`${RUNTIME}/client`]: { source: "src/client/methods.ts", functions: [] },
};

/** The modules that `entryFor` leads to, by their paths in the core's workspace. */
export function retypedRuntime(version: FhirVersion): Files {
  const entries = [...RETYPED_ENTRIES].filter(([entry]) => entryFor(version, entry) !== entry);
  return new Map(
    entries.map(([entry, path]) => {
      const { source = "", functions = [] } = COPIED[entry] ?? {};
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
