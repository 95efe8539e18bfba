// Compiled against the package that editing.test.ts generates from editing-guide.ts.
import {
  Colors,
  composeBundle,
  type Labelled,
  MetaBare,
  MetaFixed,
  MetaRequired,
  MetaSourced,
  Odd,
  Pack,
  Parcel,
  Person,
  Reading,
  referenceTo,
  type PersonBuilder,
} from "@demo/models";
import { Bundle, Parameters } from "@igsmith/r4";
import type * as fhir from "fhir/r4.js";

declare const person: Person;
declare const pack: Pack;
declare const reading: Reading;
declare const plain: fhir.Patient;
declare const plainRequest: fhir.MedicationRequest;
declare const maybe: string | undefined;
declare function takes<Type>(value: Type): void;
const edit = Person.builder(person);

// Reading
takes<boolean | undefined>(Person.slices.flag.value(person));
takes<Colors | undefined>(Person.slices.paint.value(person)?.color.code);
takes<(boolean | undefined)[]>([person].map(Person.slices.flag.value));
takes<"phone" | undefined>([person].flatMap(Person.slices.telecomPhone.get)[0]?.system);
edit.setPaint(Person.slices.paint.value(person)).addAll("note", Person.slices.note.value(person));
Pack.builder(pack).setFlag(Pack.slices.flag.value(pack));
takes<(boolean | undefined)[] | undefined>(
  pack.dosageInstruction?.map(Pack.slices.dosageInstructionFlag.valueIn),
);
takes<fhir.Extension[][] | undefined>(
  plainRequest.dosageInstruction?.map((one) => Pack.slices.dosageInstructionPaint.getIn(one)),
);
takes<fhir.ContactPoint[]>(Person.slices.telecomPhone.get(plain));
takes<string | undefined>(Person.slices.paint.value(plain)?.color?.code);
// @ts-expect-error the codes of a plain resource are not checked
takes<Colors | undefined>(Person.slices.paint.value(plain)?.color?.code);
// @ts-expect-error a plain resource may lack a required slice
takes<object>(Pack.slices.flag.get(plainRequest));
// @ts-expect-error another type of resource
Person.slices.flag.get(plainRequest);

// Starting from a value
Person.builder({ ...person, name: person.name.map((name) => ({ ...name, family: "a" })) }).build();
Reading.builder({ ...reading, category: reading.category.filter(({ text }) => text) }).build();
Person.builder({ birthDate: "1980" }).addName({ family: "a" }).build();
Person.builder({ ...plain, birthDate: "1980", name: [{ family: "a" }] }).build();
Reading.builder({ valueString: "a" }).setCode(reading.code).build();
[person].map(Person.builder);
// @ts-expect-error name is missing
Person.builder({ birthDate: "1980" }).build();
// @ts-expect-error a plain resource may lack both
Person.builder(plain).build();
// @ts-expect-error no such element
Person.builder({ birthDate: "1980", gendre: "male" });
// @ts-expect-error not a gender
Person.builder({ ...person, gender: "f" });

// addAll, update and remove
Person.builder()
  .setBirthDate("1980")
  .addAll("name", new Set([{ family: "a" }]))
  .addAll("telecomPhone", [{ value: "1" }, undefined])
  .addAll(
    "telecom",
    ["1"].map((value) => ({ system: "phone", value })),
  )
  .addContact((contact) =>
    contact.addAll("telecom", [{ system: "fax" }]).remove("telecom", ({ rank }) => rank),
  )
  .update("name", (name) => ({
    ...name,
    family: name.family,
    given: name.given?.map((given) => given.trim()),
  }))
  .update("telecomPhone", ({ value }) => ({ value, use: "home" }))
  .update("gender", (gender) => (gender === "other" ? "unknown" : gender))
  .update("name", (name) => ({ ...name, use: "official" }))
  .update("gender", () => "male")
  .update("flag", (flag) => !flag)
  .update("paint", (paint) => ({ ...paint, color: Colors.red }))
  .remove("telecom", (telecom) => telecom.system === "fax")
  .remove("birthDateEstimated")
  .build();
const withPhones = <Missing extends string>(builder: PersonBuilder<Missing>, values: string[]) =>
  builder.remove("telecomPhone").addAll(
    "telecomPhone",
    values.map((value) => ({ value })),
  );
withPhones(edit, []).build();
Odd.builder().addAll(true).remove("all").remove("DNRFlag").remove("dnrFlag").build();
// @ts-expect-error a helper does not hide what is missing
withPhones(Person.builder(), []).build();
// @ts-expect-error no list
edit.addAll("gender", ["male"]);
// @ts-expect-error family is required
edit.addAll("name", [{ text: "a" }]);
// @ts-expect-error a string is no list of strings
edit.setName((name) => name.setFamily("a").addAll("given", "Noa"));
// @ts-expect-error photo is prohibited
edit.remove("photo");
// @ts-expect-error not a gender
edit.update("gender", () => "f");
// @ts-expect-error the slice fixes system
edit.update("telecomPhone", (phone) => ({ ...phone, system: "fax" }));

// undefined
edit
  .addAddress({ city: maybe, line: ["a", maybe] })
  .addContact({ name: { given: [maybe] }, telecom: [maybe ? { value: maybe } : undefined] })
  .addTelecom(maybe ? { system: "phone", value: maybe } : undefined);
// @ts-expect-error a required element's setter needs a value
edit.setBirthDate(maybe);
// @ts-expect-error no such element
edit.addAddress({ line: [maybe], town: "a" });

// meta
takes<fhir.Meta[]>([MetaRequired, MetaBare, MetaFixed].map((profile) => profile.builder().build().meta));
MetaBare.builder().setMeta({ versionId: "1" });
MetaSourced.builder().setMeta({ source: "urn:a" }).build();
// @ts-expect-error the builder cannot make up a source
MetaSourced.builder().build();

// Resources within resources
Parcel.builder()
  .setEntryReading({ resource: reading })
  .addEntry({
    resource: { resourceType: "Patient", contained: [{ resourceType: "Organization", name: "a" }] },
  })
  .addEntry({
    resource: {
      resourceType: "Bundle",
      type: "batch-response",
      entry: [
        {
          resource: {
            resourceType: "Patient",
            active: true,
            contained: [{ resourceType: "Device", lotNumber: "1" }],
          },
        },
        { response: { status: "400", outcome: { resourceType: "OperationOutcome", issue: [] } } },
      ],
    },
  })
  .addEntry({
    resource: {
      resourceType: "Parameters",
      parameter: [{ name: "a", part: [{ name: "b", resource: { resourceType: "Patient", active: true } }] }],
    },
  })
  .build();
Parameters.builder().addParameter({
  name: "a",
  resource: {
    resourceType: "Bundle",
    type: "collection",
    entry: [{ resource: { resourceType: "Patient", active: true } }],
  },
});
Parcel.builder().addEntry({
  // @ts-expect-error no such element, two levels down
  resource: { resourceType: "Patient", contained: [{ resourceType: "Device", lot: "1" }] },
});

// composeBundle
const transaction = composeBundle([reading, { resource: person, request: { ifNoneExist: "name=a" } }], {
  type: "transaction",
});
takes<fhir.Bundle>(transaction);
takes<string[]>(transaction.entry.map(({ fullUrl, request }) => fullUrl + request.url));
takes<(Reading | Person)[]>(transaction.entry.map(({ resource }) => resource));
takes<Person[] | undefined>(
  composeBundle(new Set([person]), { type: "batch" }).entry?.map(({ resource }) => resource),
);
takes<Bundle>(transaction);
Bundle.builder(transaction).setId("a").build();
composeBundle(
  [
    { resourceType: "Patient", gender: "male", link: [{ type: "seealso", other: referenceTo(person) }] },
    { request: { method: "DELETE", url: "Patient/1" } },
  ],
  { type: "batch" },
);
// @ts-expect-error composeBundle makes no searchset
composeBundle([person], { type: "searchset" });

// A literal keeps its type in a list that both a pattern and a rule on its items speak of.
export const oneLabel: Labelled["code"] = { coding: [{ system: "urn:labels", display: "Label" }] };
export const twoLabels: Labelled["code"] = {
  coding: [{ display: "Label" }, { system: "urn:labels", display: "Label" }],
};
// @ts-expect-error The display is fixed.
export const otherLabel: Labelled["code"] = { coding: [{ system: "urn:labels", display: "Other" }] };
