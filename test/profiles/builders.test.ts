import { CDexTaskDataRequest } from "@davinci-cdex/models";
import { ItemAuthorizedDetail, PASClaim } from "@davinci-pas/models";
import { ILCoreAddress, ILCoreMedicationRequest, ILCorePatient, ValidationError } from "@il-core/models";
import { MedicationRemsTaskSmartLaunch } from "@medication-rems/models";
import { SpecialtyRxBundleError } from "@specialty-rx/models";
import { describe, expect, it } from "vitest";
import * as cdex from "./samples/davinci-cdex.js";
import * as pas from "./samples/davinci-pas.js";
import { guides } from "./guides.js";
import * as il from "./samples/il-core.js";
import { hcpcs } from "./samples/common.js";
import * as rx from "./samples/specialty-rx.js";
import * as uapi from "./samples/uapi.js";

describe("presets", () => {
  it("are a profile's fixed values, and nothing else", () => {
    expect(PASClaim.builder().draft()).toEqual({
      resourceType: "Claim",
      meta: { profile: [PASClaim.url] },
      status: "active",
      use: "preauthorization",
    });
    expect(MedicationRemsTaskSmartLaunch.builder().draft()).toEqual({
      resourceType: "Task",
      meta: { profile: [MedicationRemsTaskSmartLaunch.url] },
      intent: "proposal",
      code: {
        coding: [
          { system: "http://hl7.org/fhir/smart-app-launch/CodeSystem/smart-codes", code: "launch-app-ehr" },
        ],
      },
    });
  });

  it("are merged into slices and nested values", () => {
    expect(il.patient.name[1]?.extension).toContainEqual({
      url: "http://hl7.org/fhir/StructureDefinition/language",
      valueCode: "en",
    });
    expect(uapi.medicationRequest.subject).toEqual({ reference: "Patient/maya", type: "Patient" });
    expect(rx.task.owner).toEqual({
      identifier: { system: "http://hl7.org/fhir/sid/us-npi", value: "1234567893" },
    });
    expect(
      PASClaim.slices.careTeamCareTeamClaimScope.get(pas.claim).map((scope) => scope.valueBoolean),
    ).toEqual([true, false]);
  });
});

describe("a builder that starts from a value", () => {
  it("gives back each sample unchanged", () => {
    for (const { profile, sample } of guides.flatMap(({ suites }) => suites))
      if ("builder" in profile) expect((profile as any).builder(sample).build()).toStrictEqual(sample);
  });

  it("replaces a slice's one item in its place", () => {
    const { input } = CDexTaskDataRequest.builder(cdex.byQuery)
      .setInputQuery({ valueString: "Goal" })
      .build();
    expect(input).toEqual([
      { ...cdex.byQuery.input[0], valueString: "Goal" },
      ...cdex.byQuery.input.slice(1),
    ]);
  });

  it("replaces an item that its target puts in the slice", () => {
    const { supportingInformation } = ILCoreMedicationRequest.builder(il.medicationRequest)
      .setSupportingInformationBodyWeight({ reference: "Observation/newer" })
      .draft();
    expect(supportingInformation).toEqual([{ reference: "Observation/newer" }]);
  });

  it("refuses to build what only the guard can see is wrong", () => {
    const builder = ILCorePatient.builder(il.patient).setIdentifierIlId({ value: "000000019" });
    expect(() => builder.build()).toThrow(ValidationError);
    expect(() => builder.build()).toThrow(/Patient\.identifier\[0\]\.value: .*\[il-id-chk\]/);
  });
});

describe("slice methods", () => {
  it("keep the setter and the getter of a slice that used to be single", () => {
    const [first, second] = [hcpcs("GY"), hcpcs("KX")];
    const both = ItemAuthorizedDetail.builder().addModifier(first).addModifier(second);
    const { modifier, modifiers } = ItemAuthorizedDetail.slices;
    expect(modifiers.value(both.build())).toEqual([first, second]);
    expect(modifier.get(both.build())?.valueCodeableConcept).toEqual(first);
    expect(modifiers.value(both.setModifier(second).build())).toEqual([second]);
  });

  it("put a message's header first, whenever it is set", () => {
    const { entryMessageheader, entryOperationoutcome } = SpecialtyRxBundleError.slices;
    const message = SpecialtyRxBundleError.builder()
      .setEntryOperationoutcome(entryOperationoutcome.get(rx.error))
      .setEntryMessageheader(entryMessageheader.get(rx.error))
      .build();
    expect(message).toEqual(rx.error);
  });

  it("refuse an item that is not in the slice", () => {
    const builder = ILCoreMedicationRequest.builder(il.medicationRequest);
    expect(() => builder.addCategoryIlCore({ coding: [{ code: "nope" as never }] }).build()).toThrow(
      ValidationError,
    );
  });

  it("exist for the extensions on a list of primitives", () => {
    const address = ILCoreAddress.builder()
      .addLine("Flat 2")
      .addLine("1 Herzl", (line) => line.setStreetName("Herzl"))
      .draft();
    const url = "http://hl7.org/fhir/StructureDefinition/iso21090-ADXP-streetName";
    expect(address).toEqual({
      line: ["Flat 2", "1 Herzl"],
      _line: [null, { extension: [{ url, valueString: "Herzl" }] }],
    });
    expect(ILCoreAddress.slices.lineStreetName.get(address as ILCoreAddress)).toEqual([
      { url, valueString: "Herzl" },
    ]);
  });
});
