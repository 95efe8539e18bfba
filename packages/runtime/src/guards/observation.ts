// https://hl7.org/fhir/R4/observation-vitalsigns.html: these LOINC codes bind an Observation to a profile.
import { itemsOf, own, type JsonObject } from "../json.js";
import { checkProfileOnce } from "./profiles.js";
import type { Run } from "./run.js";

const PROFILES: Readonly<Record<string, string>> = {
  "85353-1": "vitalspanel",
  "9279-1": "resprate",
  "8867-4": "heartrate",
  "2708-6": "oxygensat",
  "8310-5": "bodytemp",
  "8302-2": "bodyheight",
  "9843-4": "headcircum",
  "29463-7": "bodyweight",
  "39156-5": "bmi",
  "85354-9": "bp",
};

export function checkObservationRules(run: Run, observation: JsonObject): void {
  for (const coding of itemsOf(own(observation.code, "coding"))) {
    const code = own(coding, "code");
    const name = typeof code === "string" ? own(PROFILES, code) : undefined;
    if (name === undefined || own(coding, "system") !== "http://loinc.org") continue;
    const url = `http://hl7.org/fhir/StructureDefinition/${name as string}`;
    const profile = run.scope.find(url);
    if (profile) checkProfileOnce(run, observation, profile);
    else run.notFollowed(`R4 holds this vital sign to ${url}. The package's validate() checks that.`);
  }
}
