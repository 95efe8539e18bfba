import type { JsonObject } from "../../json.js";
import { eachObject } from "../each.js";
import { noteDefinitionRules } from "../resources.js";
import type { Run } from "../run.js";

/** A dependency has an element for its version, which the HL7 validator lets no `uri` contradict or stand in for. */
export function checkGuideRules(run: Run, guide: JsonObject): void {
  eachObject(run, "dependsOn", guide.dependsOn, ({ uri, version }) => {
    const stated = typeof uri === "string" ? uri.split("|")[1] : undefined;
    if (stated !== undefined && stated !== version)
      run.error(
        "value",
        "guide-dependency",
        "Expected a URL with no version, or with the one in version.",
        "uri",
      );
  });
  noteDefinitionRules(run, guide);
}
