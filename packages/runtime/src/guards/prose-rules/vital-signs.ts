// https://hl7.org/fhir/R4/observation-vitalsigns.html: these LOINC codes bind an Observation to a profile.
import { isObject } from "../../json.js";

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

/** The URL of the profile that a coding of `Observation.code` implies. */
export function vitalSignProfile(coding: unknown): string | undefined {
  if (!isObject(coding) || coding.system !== "http://loinc.org") return undefined;
  urls ??= new Map(
    Object.entries(PROFILES).map(([loinc, id]) => [loinc, `http://hl7.org/fhir/StructureDefinition/${id}`]),
  );
  return urls.get(coding.code);
}
