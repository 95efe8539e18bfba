import { readFileSync } from "node:fs";
import { SaxesParser } from "saxes";
import { describe, expect, it } from "vitest";
import { code } from "../../generator/code/code.js";
import { compileExpression } from "../../generator/fhirpath/index.js";
import { parseFhir } from "../../generator/load/formats/read-resource.js";
import { FhirPathError, type Item, toText } from "../../packages/runtime/src/fhirpath/index.js";
import { hasShared, shared } from "../support/shared.js";
import knownFailures from "./known-suite-failures.json" with { type: "json" };
import { contextAt, coreDefinition, environment, load, moduleOf, typeErrors } from "./support.js";

interface Case {
  attributes: Record<string, string>;
  expression: string;
  invalid?: string;
  outputs: { type?: string; text: string }[];
}

const read = (file: string) => readFileSync(shared("hl7-cases", "fhirpath", file), "utf8");

function readCases(): Case[] {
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
  parser.write(read("tests-fhir-r4.xml")).close();
  return cases;
}

const inputs = new Map<string, any>();

function inputOf(file = "patient-example.xml") {
  // Some of the suite's XML has its elements out of order.
  if (!inputs.has(file)) inputs.set(file, parseFhir(read(file), file, { lenient: true }));
  return inputs.get(file);
}

function compile({ attributes, expression }: Case) {
  const profile = (url: string) => coreDefinition(url) && code`${coreDefinition(url)!.type}`;
  return compileExpression(
    expression,
    contextAt(inputOf(attributes.inputfile).resourceType, undefined, { profile }),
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
    const items = load(compiled.code)(resource, env);
    return env.reasons.length > 0 ? "error" : items;
  } catch (error) {
    if (error instanceof FhirPathError) return "error";
    throw error;
  }
}

function matches(item: Item, { type, text }: Case["outputs"][number]): boolean {
  if (type === "boolean") return item.value === (text === "true");
  if (type === "integer" || type === "decimal") return item.value === Number(text);
  if (type === "string" || type === "code") return item.value === text;
  return toText([item]) === text.replace(/^@T?/, "");
}

function passes(test: Case): boolean {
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

describe.skipIf(!hasShared)("the HL7 FHIRPath suite", () => {
  it("passes, but for exactly the cases that are listed with a reason", () => {
    const cases = readCases();
    const failures = cases.filter((test) => !passes(test));
    console.log(`HL7 FHIRPath suite: ${cases.length - failures.length} of ${cases.length} pass`);
    expect(failures.map((test) => test.attributes.name)).toEqual(Object.keys(knownFailures));
    expect(failures.length / cases.length).toBeLessThan(0.03);
  });

  it("compiles to code that type-checks", () => {
    const emitted = readCases()
      .map(compile)
      .flatMap((compiled) => (compiled.ok ? [compiled.code] : []));
    expect(typeErrors(moduleOf("Query", emitted))).toBe("");
  });
});
