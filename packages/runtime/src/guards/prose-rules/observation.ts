import type { JsonObject } from "../../json.js";
import { checkProfileOnce } from "../profiles.js";
import type { Run } from "../run.js";
import { vitalSignProfile } from "./vital-signs.js";

export function checkObservationRules(run: Run, observation: JsonObject): void {
  const url = vitalSignProfile(observation.code);
  if (url === undefined) return;
  const profile = run.scope.find(url);
  if (profile) checkProfileOnce(run, observation, profile);
  else run.notFollowed(`FHIR holds this vital sign to ${url}. The package's validate() checks that.`);
}
