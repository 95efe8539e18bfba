// https://hl7.org/fhir/R4/observation-vitalsigns.html: these LOINC codes bind an Observation to a profile.
import { isObject, itemsOf, type JsonObject } from "../../json.js";
import { checkProfileOnce } from "../profiles.js";
import type { Run } from "../run.js";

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

let urls: Map<unknown, string> | undefined;

function profileFor(code: unknown): string | undefined {
  urls ??= new Map(
    Object.entries(PROFILES).map(([loinc, id]) => [loinc, `http://hl7.org/fhir/StructureDefinition/${id}`]),
  );
  return urls.get(code);
}

export function checkObservationRules(run: Run, observation: JsonObject): void {
  for (const coding of itemsOf(isObject(observation.code) ? observation.code.coding : undefined)) {
    const url =
      isObject(coding) && coding.system === "http://loinc.org" ? profileFor(coding.code) : undefined;
    if (url === undefined) continue;
    const profile = run.scope.find(url);
    if (profile) checkProfileOnce(run, observation, profile);
    else run.notFollowed(`R4 holds this vital sign to ${url}. The package's validate() checks that.`);
  }
}
