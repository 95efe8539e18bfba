import type { FhirVersion } from "./fhir-version.js";
import { R4 } from "./r4.js";
import { R4B_CORRECTIONS } from "./r4b-corrections.js";

export const R4B: FhirVersion = {
  name: "R4B",
  slug: "r4b",
  core: { id: "hl7.fhir.r4b.core", version: "4.3.0" },
  furtherProperties: [],
  packageSuffix: "r4",
  companions: [],
  mistypedElements: [],
  closeTo: "R4",
  missingCodeSystems: {
    "http://terminology.hl7.org/CodeSystem/applicability": "in-network out-of-network other",
  },
  coreNarrowsChoices: true,
  restrictsDatatypeIds: true,
  formats: R4.formats,
  proseRules: { ...R4.proseRules, Meta: "checkMetaRules" },
  entries: "r4bEntries",
  laterContexts: R4.laterContexts,
  laterContextInvariants: R4.laterContextInvariants,
  missingModifiers: {},
  fhirPath: {
    ...R4.fhirPath,
    corrections: [...R4.fhirPath.corrections, ...R4B_CORRECTIONS],
    choiceNames: `abatement additive age allowed amount answer asNeeded author born bounds characteristic chargeItem
      citeAs code collected concentration content created date deceased defaultValue definition detail
      diagnosis dose doseNumber due duration effective entity event example fastingStatus fixed identified
      indication item legallyBinding location manufacturer maxValue medication minValue minimumVolume
      module multipleBirth name occurred occurrence offset onset participantEffective pattern performed
      period presentation probability procedure product quantity rate reported scheduled seriesDoses
      serviced source start statusReason strength studyEffective subject substance substanceDefinition
      target time timing topic used value when`,
  },
};
