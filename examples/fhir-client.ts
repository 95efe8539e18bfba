// Sends a built resource through fhir-kit-client, and reads the answer as the profile. No cast either way.
// Run it with `npx tsx examples/fhir-client.ts BASE_URL`.
import { ILCorePatient } from "@il-core/models/ILCorePatient";
import { Client } from "fhir-kit-client";

const [baseUrl] = process.argv.slice(2);
if (!baseUrl) {
  console.error("Give the base URL of a FHIR R4 server.");
  process.exit(2);
}

const patient = ILCorePatient.builder()
  .setIdentifierIlId({ value: "000000018" })
  .addNameEnglish({ family: "Levi", given: ["Noa"] })
  .setGender("female")
  .setBirthDate("1980-04-02")
  .build();

// The client asks for an index signature, which TypeScript grants an object literal but no interface.
const created = await new Client({ baseUrl }).create({ resourceType: "Patient", body: { ...patient } });

const stored = ILCorePatient.parse(created); // throws if the server's copy does not meet the profile
console.log(`Created Patient/${stored.id}: ${stored.name[0].family}`);
