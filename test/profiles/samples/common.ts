import type { Profile } from "@igsmith/runtime";

/** A resource that claims a profile, from its other elements. It throws if it does not conform. */
export const parsed = <Value>(profile: Profile<Value>, elements: object): Value =>
  profile.parse({ resourceType: profile.type, meta: { profile: [profile.url] }, ...elements });

export const concept = (system: string, code: string) => ({ coding: [{ system, code }] });
export const to = (reference: string) => ({ reference });
export const core = (id: string) => `http://hl7.org/fhir/StructureDefinition/${id}`;

/** A code from one of X12's lists. */
export const x12 = (list: number, code: string) => concept(`https://codesystem.x12.org/005010/${list}`, code);
export const hcpcs = (code: string) =>
  concept("http://www.cms.gov/Medicare/Coding/HCPCSReleaseCodeSets", code);
