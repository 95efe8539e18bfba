import { ILCoreAddress, ILCorePatient } from "@il-core/models";
import type { SliceAccess } from "@igsmith/runtime";
import {
  entriesOf,
  SpecialtyRxBundleQuery,
  SpecialtyRxPatient,
  SpecialtyRxPractitioner,
} from "@specialty-rx/models";
import { UapiPatient } from "@uapi/models";
import { describe, expect, it } from "vitest";
import { guides } from "./guides.js";
import * as il from "./samples/il-core.js";
import * as rx from "./samples/specialty-rx.js";
import * as uapi from "./samples/uapi.js";

const suites = guides.flatMap((guide) => guide.suites);

/** Every slice of every bundled profile, with what its getter finds in that profile's samples. */
const slices = [...new Set(suites.map(({ profile }) => profile))].flatMap((profile) =>
  Object.entries<SliceAccess<unknown, unknown, unknown>>(profile.slices).map(([name, slice]) => ({
    name,
    slice,
    profile,
    found: suites
      .filter((suite) => suite.profile === profile)
      .flatMap(({ sample }) => slice.get(sample) ?? []),
  })),
);

const refusedAmong = (some: typeof slices) =>
  some.filter(({ slice, found }) => !found.every((item) => slice.is(item))).map(({ name }) => name);

describe("slice getters", () => {
  it("give one item, or a list where there can be more", () => {
    expect(ILCorePatient.slices.identifierIlId.get(il.patient)?.value).toBe("000000018");
    expect(ILCorePatient.slices.nameEnglish.get(il.patient).map((name) => name.family)).toEqual(["Levi"]);
    expect(UapiPatient.slices.telecomEmail.get(uapi.patient)).toEqual([
      { system: "email", value: "maya@example.org", use: "work" },
    ]);
  });

  it("reach into a Bundle", () => {
    expect(SpecialtyRxBundleQuery.slices.entryParameters.get(rx.query).resource).toEqual(rx.queryParameters);
    expect(entriesOf(rx.query, SpecialtyRxPatient).map(({ id }) => id)).toEqual(["maya", "maya-at-pharmacy"]);
  });

  it("find every slice in the samples, but for those that are undecidable", () => {
    expect(slices.filter(({ found }) => found.length === 0).map(({ name }) => name)).toEqual([
      "identifierPpn",
      "categoryIlcore",
      "typeVirtualEncounters",
      "typeDoctorToDoctorConsultation",
      "reasonCodeMohReasonCode",
      "typeMohInstituteType",
      "typeMohDepartmentType",
      "identifierPpn",
      "identifierEncPpn",
      "identifierPpn",
      "categoryIlCore",
      "insuranceItemProductOrServiceCodingProductService",
      "insuranceItemProductOrServiceCodingJcode",
      "insuranceItemProductOrServiceCodingPreDetermination",
      "relationshipCodingX12Code",
    ]);
  });

  it("exist for the extensions on a list of primitives", () => {
    expect(Object.keys(ILCoreAddress.slices)).toContain("lineStreetName");
  });
});

describe("slice guards", () => {
  const parts = slices.filter(({ profile }) => profile.type === "Extension");
  const headers = slices.filter(({ name }) => name === "entryMessageheader");

  it("accept what the getters find", () => {
    const others = slices.filter((slice) => !parts.includes(slice) && !headers.includes(slice));
    // A reference that stands alone cannot be resolved, and its target is what picks this slice.
    expect(refusedAmong(others)).toEqual(["supportingInformationBodyWeight"]);
  });

  it("accept the parts of a complex extension", () => {
    expect(refusedAmong(parts)).toEqual([]);
  });

  it("accept a message's header, whose focus is elsewhere in the Bundle", () => {
    expect(refusedAmong(headers)).toEqual([]);
  });

  it("refuse an item of another slice, and one that breaks the slice's rules", () => {
    const { telecomFax } = SpecialtyRxPractitioner.slices;
    expect(telecomFax.is({ system: "phone", value: "5550100200" })).toBe(false);
    expect(telecomFax.is({ system: "fax" })).toBe(false);
  });
});
