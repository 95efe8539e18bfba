import { UapiPatient } from "@uapi/models";
import { coverage } from "igsmith";

const meta = { profile: [UapiPatient.url] };
const unknown = { url: "http://hl7.org/fhir/StructureDefinition/data-absent-reason", valueCode: "unknown" };

// Any iterable will do, or an async one such as the pages of a search.
const patients = [
  { resourceType: "Patient", meta, name: [{ family: "Levi", given: ["Noa"] }], gender: "female" },
  {
    resourceType: "Patient",
    meta,
    name: [{ family: "Okafor" }],
    telecom: [{ system: "phone", value: "5550100123" }],
    _birthDate: { extension: [unknown] },
  },
];

const report = await coverage(patients, {
  sources: ["profiles/uapi"],
  packagesDirs: ["profiles"],
  offline: true,
});

for (const { name, covered, total, elements } of report.profiles) {
  console.log(`${name}: ${covered} of ${total} must-support elements are populated.`);
  for (const { id, status, populated } of elements)
    console.log(`  ${id}: ${status === "populated" ? `${populated} of ${patients.length}` : status}`);
}
