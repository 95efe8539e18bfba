import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { fromJson, toJson } from "@igsmith/r4/json";
import { fromXml, toXml } from "@igsmith/r4/xml";
import { expect, it } from "vitest";
import { decodeText, parseResource, readExamples } from "../../generator/load/index.js";
import { hasShared, shared } from "../support/shared.js";
import { numbersIn } from "./support.js";

type File = { file: string; bytes: Uint8Array };

function* filesIn(folder: string, names: RegExp): Generator<File> {
  for (const file of readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) =>
    names.test(name),
  ))
    yield { file, bytes: readFileSync(join(folder, file)) };
}

const specification = dirname(createRequire(import.meta.url).resolve("hl7.fhir.r4.examples/package.json"));
const guides = (kind: string) =>
  hasShared ? readdirSync(shared("guides", kind)).map((name) => `${kind}/${name}`) : [];
const corpora: [string, () => Iterable<File> | Promise<File[]>][] = [
  ["R4", () => filesIn(specification, /^[A-Z].*\.json$/)],
  ...[...guides("published"), ...guides("sources")].map((name): any => [
    name,
    () => readExamples(shared("guides", name)),
  ]),
  ...guides("national")
    .filter((name) => !name.endsWith("packages"))
    .map((name): any => [name, () => filesIn(shared("guides", name, "valid"), /\.(json|xml)$/)]),
];

/** These are no valid XML, and `igsmith validate` refuses them too. */
const OUT_OF_ORDER = [
  "Extension-UKCore-CodingSCT-IllicitDrugs-Example.xml",
  "UKCore-Observation-Lab-Albumin-Example.xml",
  "UKCore-Questionnaire-EOLPlan-Example.xml",
];

/** `"given": [null]` beside `_given` means the same as `_given` alone, and has the same XML. */
function withoutNullLists(_: string, value: unknown): unknown {
  return Array.isArray(value) && value.every((item) => item === null) ? undefined : value;
}

/** What goes wrong with one example. The texts of R4's largest examples are too long for a diff. */
function faultOf({ file, bytes }: File): string | undefined {
  const text = decodeText(bytes, file).replace(/^\ufeff/, "");
  const isXml = /^\s*</.test(text);
  const resource = isXml ? fromXml(text) : fromJson(text);
  if (isXml && toJson(resource) !== toJson(parseResource(text, file))) return "the loader reads it otherwise";
  const json = toJson(resource);
  const numbers = numbersIn(json);
  if (!isXml && !isDeepStrictEqual(numbers, numbersIn(text))) return "toJson changes its digits";
  const back = fromXml(toXml(resource));
  const original = isXml ? json : text;
  if (
    !isDeepStrictEqual(back, JSON.parse(original, /\[\s*null/.test(original) ? withoutNullLists : undefined))
  )
    return "XML changes it";
  const hasFractions = numbers.some((number) => /\D/.test(number));
  if (hasFractions && !isDeepStrictEqual(numbersIn(toJson(back)).sort(), numbers.sort()))
    return "XML changes its digits";
  return undefined;
}

it.each(corpora)(
  "the examples of %s survive JSON and XML, digits and all",
  async (name, open) => {
    const faults: string[] = [];
    let count = 0;
    for (const file of await open()) {
      if (OUT_OF_ORDER.includes(file.file)) {
        expect(() => fromXml(decodeText(file.bytes, name))).toThrow("is out of order");
        continue;
      }
      count++;
      try {
        const fault = faultOf(file);
        if (fault) faults.push(`${file.file}: ${fault}`);
      } catch (error) {
        faults.push(`${file.file}: ${error}`);
      }
    }
    console.info(`${name}: ${count} examples`);
    expect(faults).toEqual([]);
  },
  900_000,
);
