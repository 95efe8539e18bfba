import { UapiPatient } from "@uapi/models";

const patient = UapiPatient.builder()
  .addIdentifier({ use: "official", system: "https://clinic.example.org/patients", value: "1042" })
  .addName({ family: "Levi", given: ["Noa"] })
  .addTelecomPhone({ value: "5550100123", use: "home" }) // a slice: system "phone" is filled in
  .setBirthDate("1980-04-02")
  .addAddress({ line: ["1 Main St"], city: "Springfield", state: "IL", postalCode: "62701" })
  .setManagingOrganization({ reference: "Organization/clinic" })
  .build(); // leave out a line above, and this one does not compile

console.log("Built:", JSON.stringify(patient, undefined, 2));

const received: unknown = {
  ...patient,
  birthDate: "1980-02-30",
  telecom: [{ system: "fax", value: "5550100124", use: "work" }],
};
const { valid, issues } = UapiPatient.validate(received);

console.log(valid ? "Accepted." : "Refused:");
for (const { severity, path, message } of issues)
  if (severity === "error") console.log(`  ${path}: ${message}`);
