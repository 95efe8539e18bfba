import { readFileSync } from "node:fs";
import { SaxesParser } from "saxes";
import { beforeAll, describe, expect, it } from "vitest";
import { code } from "../../generator/code/code.js";
import { compileExpression, compileInvariant } from "../../generator/fhirpath/index.js";
import { parseFhir } from "../../generator/load/formats/read-resource.js";
import { loadLibrary, type CorePackage } from "../../generator/load/index.js";
import { FhirPathError, type Item, toText } from "../../packages/runtime/src/fhirpath/index.js";
import { CORES, hasFhirPackages } from "../support/fhir-packages.js";
import { hasShared, shared } from "../support/shared.js";
import knownR5Failures from "./known-suite-failures-r5.json" with { type: "json" };
import knownFailures from "./known-suite-failures.json" with { type: "json" };
import { contextAt, definitionIn, environment, load, moduleOf, schemaOf, typeErrors } from "./support.js";

interface Case {
  attributes: Record<string, string>;
  expression: string;
  invalid?: string;
  outputs: { type?: string; text: string }[];
}

const SUITES = [
  { fhirVersion: "R4", folder: "fhirpath", known: knownFailures, isThere: hasShared },
  { fhirVersion: "R5", folder: "fhirpath-r5", known: knownR5Failures, isThere: hasShared && hasFhirPackages },
] as const;

function readCases(xml: string): Case[] {
  const cases: Case[] = [];
  const parser = new SaxesParser();
  let text = "";
  parser.on("opentag", ({ name, attributes }) => {
    text = "";
    if (name === "test") cases.push({ attributes, expression: "", outputs: [] });
  });
  parser.on("text", (part) => (text += part));
  parser.on("closetag", ({ name, attributes }) => {
    if (name === "expression")
      Object.assign(cases.at(-1)!, { expression: text, invalid: attributes.invalid });
    if (name === "output") cases.at(-1)!.outputs.push({ type: attributes.type, text });
  });
  parser.write(xml).close();
  return cases;
}

function matches(item: Item, { type, text }: Case["outputs"][number]): boolean {
  if (type === "boolean") return item.value === (text === "true");
  if (type === "integer" || type === "decimal") return item.value === Number(text);
  if (type === "string" || type === "code") return item.value === text;
  return toText([item]) === text.replace(/^@T?/, "");
}

describe.each(SUITES)(
  "the HL7 FHIRPath suite for $fhirVersion",
  ({ fhirVersion, folder, known, isThere }) => {
    const read = (file: string) => readFileSync(shared("hl7-cases", folder, file), "utf8");
    let core: CorePackage;
    let cases: Case[];
    beforeAll(async () => {
      if (!isThere) return;
      const packagesDirs = hasFhirPackages ? CORES : [];
      ({ core } = await loadLibrary({ sources: [], fhirVersion, packagesDirs, offline: true }));
      cases = readCases(read(`tests-fhir-${core.fhirVersion.slug}.xml`));
    });

    const inputs = new Map<string, any>();

    function inputOf(file = "patient-example.xml") {
      // Some of the suite's XML has its elements out of order.
      if (!inputs.has(file)) inputs.set(file, parseFhir(read(file), file, { lenient: true, core }));
      return inputs.get(file);
    }

    /** These modes ask for what igsmith allows in invariants alone. Each of their cases gives a boolean. */
    const isInvariant = ({ attributes: { mode = "" } }: Case) => /^(lenient|html)/.test(mode);

    function compile(test: Case) {
      const { attributes, expression } = test;
      const profile = (url: string) => definitionIn(core, url) && code`${definitionIn(core, url)!.type}`;
      return (isInvariant(test) ? compileInvariant : compileExpression)(
        expression,
        contextAt(inputOf(attributes.inputfile).resourceType, undefined, { profile, schema: schemaOf(core) }),
      );
    }

    /** The result, or "error" for an expression that is refused or fails as FHIRPath says it may. */
    function outcome(test: Case): readonly Item[] | "error" {
      const resource = inputOf(test.attributes.inputfile);
      const compiled = compile(test);
      if (!compiled.ok) return "error";
      const env = environment(resource, {
        conformsTo: (value: any, type: string) => value.resourceType === type,
      });
      try {
        const result = load(compiled.code)(resource, env);
        const items = isInvariant(test) ? [{ value: result }] : result;
        return env.reasons.length > 0 ? "error" : items;
      } catch (error) {
        if (error instanceof FhirPathError) return "error";
        throw error;
      }
    }

    function passes(test: Case): boolean {
      // igsmith reads no CDA documents.
      if (test.attributes.mode === "cda") return false;
      const result = outcome(test);
      if (test.invalid || result === "error") return Boolean(test.invalid) && result === "error";
      const items = test.attributes.predicate === "true" ? [{ value: result.length > 0 }] : result;
      if (items.length !== test.outputs.length) return false;
      return test.outputs.every((output, index) =>
        test.attributes.ordered === "false"
          ? items.some((item) => matches(item, output))
          : matches(items[index]!, output),
      );
    }

    it.skipIf(!isThere)("passes, but for exactly the cases that are listed with a reason", () => {
      const failures = cases.filter((test) => !passes(test));
      console.log(
        `HL7 FHIRPath suite for ${fhirVersion}: ${cases.length - failures.length} of ${cases.length} pass`,
      );
      expect(failures.map((test) => test.attributes.name)).toEqual(Object.keys(known));
      expect(failures.length / cases.length).toBeLessThan(0.05);
    });

    it.skipIf(!isThere)("compiles to code that type-checks", () => {
      const emitted = cases
        .filter((test) => test.attributes.mode !== "cda" && !isInvariant(test))
        .map(compile)
        .flatMap((compiled) => (compiled.ok ? [compiled.code] : []));
      expect(typeErrors(moduleOf("Query", emitted))).toBe("");
    });
  },
);
