// https://hl7.org/fhir/R4/observation-vitalsigns.html: an Observation of a vital sign must meet its profile. The page
// gives one LOINC code for each, and these are all the codes by which the HL7 validator recognises one.
import { isObject, itemsOf, type JsonObject } from "../../json.js";

const LOINC = {
  vitalspanel: "85353-1",
  resprate: "11291-2 19840-8 33438-3 76170-0 76171-8 76172-6 76270-8 9279-1",
  heartrate:
    "11328-2 40443-4 55425-3 60978-4 68999-2 69000-8 73795-7 73799-9 76476-1 76477-9 8867-4 8886-4 8889-8 8890-6 8891-4 8892-2 8893-0",
  oxygensat: "19224-5 20564-1 2708-6 2709-4 2710-2 2713-6 51733-4 59408-5 59417-6 89276-0 97549-0",
  bodytemp:
    "60834-9 60835-6 60836-4 60838-0 60955-2 61009-7 75539-7 75987-8 76010-8 76011-6 76278-1 8309-7 8310-5 8328-7 8329-5 8330-3 8331-1 8332-9 8333-7 8334-5 91371-5 98657-0 98663-8",
  bodyheight: "3137-7 3138-5 8302-2 8306-3 8308-9",
  headcircum: "8287-5 9843-4",
  bodyweight: "29463-7 3141-9 3142-7 75292-3 79348-9 8350-1 8351-9",
  bmi: "39156-5 89270-3",
  bp: "35094-2 55284-4 76534-7 8459-0 8480-6 85354-9",
};

const SNOMED_CT = {
  vitalspanel: "46680005",
  resprate: "271306003 271625008 86290005",
  heartrate: "249043002 251670001 399017001 429525003 429614003 444981005",
  oxygensat: "431314004 442476006",
  bodytemp:
    "1222808002 276885007 300076005 307047009 364246006 386725007 415882003 415929009 415945006 415974002 431598003 698831002 698832009 708499008",
  bodyheight: "1153637007 1162392001 1162417005 1162418000 1162419008 1230278008 50373000",
  headcircum: "1269262007 169876006 363811000 363812007",
  bodyweight: "1162415002 1162416001 424927000 425024002 735395000 784399000",
  bmi: "60621009",
  bp: "163033001 163035008 251076008 271649006 271650006 386534000 386536003 399304008 407554009 407556006 716579001",
};

interface Sign {
  readonly url: string;
  /** Of the signs that one concept names, the earliest in the tables counts. */
  readonly rank: number;
}

function byCode(table: Readonly<Record<string, string>>, firstRank: number): Map<unknown, Sign> {
  return new Map(
    Object.entries(table).flatMap(([id, codes], index) => {
      const sign = { url: `http://hl7.org/fhir/StructureDefinition/${id}`, rank: firstRank + index };
      return codes.split(" ").map((code) => [code, sign] as const);
    }),
  );
}

let loinc: Map<unknown, Sign> | undefined;
let snomed: Map<unknown, Sign> | undefined;

function signOf({ system, code }: JsonObject): Sign | undefined {
  if (system === "http://loinc.org") return (loinc ??= byCode(LOINC, 0)).get(code);
  if (system !== "http://snomed.info/sct") return undefined;
  return (snomed ??= byCode(SNOMED_CT, Object.keys(LOINC).length)).get(code);
}

/** The URL of the profile that `Observation.code` implies. */
export function vitalSignProfile(concept: unknown): string | undefined {
  let first: Sign | undefined;
  for (const coding of itemsOf(isObject(concept) ? concept.coding : undefined)) {
    const sign = isObject(coding) ? signOf(coding) : undefined;
    if (sign && (!first || sign.rank < first.rank)) first = sign;
  }
  return first?.url;
}
