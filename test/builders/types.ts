// Compiled against the package that builders.test.ts generates from guide.ts.
import {
  AnyReading,
  Colors,
  entriesOf,
  Person,
  Reading,
  referenceTo,
  resolverFor,
  StrictPerson,
  Visit,
} from "@demo/models";
import type { PersonName } from "@demo/models/Person";
import type * as fhir from "fhir/r4.js";

declare const json: unknown;
declare const anyName: fhir.HumanName;
declare const anyPeriod: fhir.Period;
declare const device: fhir.Device;
declare const bundle: fhir.Bundle;
declare function takes<Type>(value: Type): void;

const named = Person.builder().addName({ family: "Levi" });
const person = named
  .setBirthDate("1980")
  .addTelecomPhone({ value: "1" })
  .setIdentifierBadge({ value: "7" })
  .setPaint({ color: Colors.red })
  .addContact({ name: anyName })
  .build();
const coded = Reading.builder().setCode((code) => code.setCodingLoinc({ code: "1" }));
const reading = coded
  .setValueString("a")
  .setSubject(referenceTo(person))
  .setEffectivePeriod(anyPeriod)
  .addContained({ resourceType: "Patient", active: true })
  .build();

takes<fhir.Patient>(person);
takes<fhir.Observation>(reading);
takes<[PersonName]>(person.name);
takes<"final">(reading.status);
takes<string>(StrictPerson.parse(json).birthDate);
takes<"phone" | undefined>(Person.slices.telecomPhone.get(person)[0]?.system);
takes<boolean | undefined>(Person.slices.flag.get(person)?.valueBoolean);
takes<Reading[]>(entriesOf(bundle, Reading));
takes<Person[]>([json].filter(Person.is));
takes<"Patient" | undefined>(resolverFor(bundle)(reading.subject)?.resourceType);
takes<Person | undefined>(resolverFor(bundle)(reading.subject, Person));
takes<Colors>(Visit.parse(json).step?.[0]?.step?.[0]?.color ?? "red");
Person.builder(person).setGender("female").build();
named.setAbsent("birthDate").build();
coded.setAbsent("valueQuantity").build();

// @ts-expect-error birthDate is missing
named.build();
// @ts-expect-error value[x] is missing
coded.build();
// @ts-expect-error the nested builder lacks its required slice
Reading.builder().setCode((code) => code.setText("a"));
// @ts-expect-error family is required
Person.builder().addName({ text: "a" });
// @ts-expect-error the slice fixes system
named.addTelecomPhone({ system: "fax" });
// @ts-expect-error the datatype profile's pattern fixes system
named.setIdentifierBadge({ system: "urn:other", value: "7" });
// @ts-expect-error not a gender
named.setGender("f");
// @ts-expect-error photo is prohibited
named.addPhoto({});
// @ts-expect-error the variant is excluded
coded.setValueBoolean(true);
// @ts-expect-error a flag is a boolean
named.setFlag("yes");
// @ts-expect-error color is required
named.setPaint({ appliedOn: ["2020"] });
// @ts-expect-error not in the value set
coded.setBodySite({ coding: [{ ...Colors.red, code: "green" }] });
// @ts-expect-error a Device is no Patient
coded.setSubject(referenceTo(device));
// @ts-expect-error an abstract profile has no builder
AnyReading.builder();
// @ts-expect-error requireValues forbids absence
StrictPerson.builder().setAbsent("birthDate");
// @ts-expect-error an extension may stand in for the value
takes<string>(person.birthDate);
// @ts-expect-error one name at most
takes<Person>({ ...person, name: [{ family: "a" }, { family: "b" }] });
// @ts-expect-error photo is prohibited
takes<Person>({ ...person, photo: [] });
// @ts-expect-error two variants at once
takes<Reading>({ ...reading, valueString: "a", valueQuantity: { value: 1 } });
// @ts-expect-error no variant
takes<Reading>({ resourceType: "Observation", status: "final", category: [{}], code: { coding: [{}] } });
// @ts-expect-error a logical model has no resourceType
takes<Visit>({ resourceType: "Visit", when: "2020" });
