import { describe, expect, it } from "vitest";
import { linesOf } from "../../generator/instances/ndjson.js";
import { parseResource } from "../../generator/load/index.js";
import { fromJson } from "../../packages/runtime/src/json/index.js";
import { environment, invariant as compiled } from "../fhirpath/support.js";
import { guardOf, invariant } from "../guards/support.js";
import { CORE, profile } from "../support/definitions.js";

const TWO_PLACES = "toString().matches('^[0-9]+[.][0-9]{2}$')";

/** "valid", "invalid" or "open", by one invariant on one element. */
async function judgeBy(path: string, expression: string) {
  const [type, ...rest] = path.split(".");
  const definition = profile("Exact", type!, { [rest.join(".")]: invariant("exact-1", expression) });
  const { validate } = await guardOf(definition);
  return (value: unknown, options?: object) => {
    const { issues } = validate(value, options);
    if (issues.some(({ rule }) => rule === "exact-1")) return "invalid";
    return issues.some(({ message }) => message.includes("exact-1")) ? "open" : "valid";
  };
}

/** The same for an invariant on a resource, without the cost of a guard. */
function judgeAlone(type: string, expression: string) {
  const holds = compiled(expression, type);
  return (value: unknown) => {
    const env = environment(value);
    const verdict = holds(value, env) ? "valid" : "invalid";
    return env.reasons.length > 0 ? "open" : verdict;
  };
}

const invoice = (gross: string, net = "1") =>
  `{"resourceType":"Invoice","status":"issued","totalNet":{"value":${net}},"totalGross":{"value":${gross}}}`;
const line = (text: string) =>
  [...linesOf({ file: "a.ndjson", line: 1, bytes: Buffer.from(text) }, false)][0]!.resource;
const READERS: Record<string, (amount: string) => unknown> = {
  fromJson: (amount) => fromJson(invoice(amount)),
  "a JSON file": (amount) => parseResource(invoice(amount), "a.json"),
  NDJSON: (amount) => line(invoice(amount)),
  XML: (amount) =>
    parseResource(
      `<Invoice xmlns="http://hl7.org/fhir"><status value="issued"/><totalGross><value value="${amount}"/></totalGross></Invoice>`,
      "a.xml",
    ),
};

describe("an invariant sees a decimal as it was written", () => {
  it.each(Object.entries(READERS))("in %s", async (_, read) => {
    const judge = await judgeBy("Invoice.totalGross.value", TWO_PLACES);
    const verdicts = (...amounts: string[]) => new Set(amounts.map((amount) => judge(read(amount))));
    expect(verdicts("19.00", "4.50", "4.57", "0.00")).toEqual(new Set(["valid"]));
    expect(verdicts("19", "4.5", "4.575", "4.500", "1.90e1")).toEqual(new Set(["invalid"]));
  });

  it.each([
    ["totalGross.value.precision() = 3", "1.500", "1.50"],
    ["totalGross.value.precision() = 4", "1.50e-2", "1.5e-2"],
    ["totalGross.value.precision() = 0", "1.5e3", "1500.0"],
    ["totalGross.value.lowBoundary() = 1.495", "1.50", "1.5"],
    ["totalGross.value.highBoundary() = 1550", "1.5e3", "1500"],
    ["totalGross.value.toString() = '1.0E2'", "1.0E2", "100"],
    ["totalGross.value.toString() = '0.0000001'", "0.0000001", "1e-7"],
    ["totalGross.value.toString().length() = 22", "1.00000000000000000001", "1"],
    ["totalGross.value.value.toString() = '2.0'", "2.0", "2"],
    ["totalGross.value.getValue().toString() = '2.0'", "2.0", "2"],
    ["totalGross.value.abs().toString() = '2.0'", "-2.0", "-2"],
    ["totalGross.value & '' = '2.0'", "2.0", "2"],
    ["totalGross.children().first().toString() = '2.0'", "2.0", "2"],
    ["descendants().ofType(decimal).where(precision() = 2).exists()", "2.00", "2"],
    ["totalNet.combine(%resource.totalGross).value.join(' ') = '1 1.0'", "1.0", "1"],
    ["totalGross.value.precision() = totalNet.value.precision()", "1", "1.0"],
  ])("%s", (expression, good, bad) => {
    const judge = judgeAlone("Invoice", expression);
    expect([good, bad].map((amount) => judge(fromJson(invoice(amount))))).toEqual(["valid", "invalid"]);
  });

  it("but equality and equivalence pass over trailing zeros, as FHIRPath says", () => {
    const judge = judgeAlone("Invoice", "totalGross.value = 1.5 and totalGross.value ~ 1.54");
    expect(judge(fromJson(invoice("1.500")))).toBe("valid");
  });

  it("in a choice and in a quantity", () => {
    const judge = judgeAlone(
      "Observation",
      "value.lowBoundary().value = 1.495 and extension.value.precision() = 1",
    );
    const read = (amount: string, extra: string) =>
      fromJson(
        `{"resourceType":"Observation","extension":[{"url":"urn:x","valueDecimal":${extra}}],"valueQuantity":{"value":${amount}}}`,
      );
    expect([read("1.50", "2.0"), read("1.5", "2.0"), read("1.50", "2")].map((value) => judge(value))).toEqual(
      ["valid", "invalid", "invalid"],
    );
  });

  it.each([
    ["MolecularSequence.quality.roc.precision", TWO_PLACES],
    ["MolecularSequence.quality.roc", `precision.all(${TWO_PLACES})`],
    ["MolecularSequence", `quality.roc.precision.last().${TWO_PLACES}`],
  ])("in a list, from %s", async (path, expression) => {
    const judge = await judgeBy(path, expression);
    const read = (list: string) =>
      fromJson(`{"resourceType":"MolecularSequence","quality":[{"roc":{"precision":[${list}]}}]}`);
    expect([judge(read("1.00, 0.50")), judge(read("1.00, 1.0"))]).toEqual(["valid", "invalid"]);
  });

  it("in a Bundle's entry on a line of NDJSON", async () => {
    const judge = await judgeBy("Invoice.totalGross.value", TWO_PLACES);
    const { url } = profile("Exact", "Invoice", {});
    const read = (amount: string) =>
      line(
        `{"resourceType":"Bundle","type":"collection","entry":[{"resource":{"meta":{"profile":["${url}"]},${invoice(amount).slice(1)}}]}`,
      );
    expect(["2.00", "2.0"].map((amount) => judge(read(amount), { profile: undefined }))).toEqual([
      "valid",
      "invalid",
    ]);
  });
});

it("the regex extension sees a decimal as it was written", async () => {
  const extension = [{ url: `${CORE}/regex`, valueString: "[0-9]+[.][0-9]{2}" }];
  const { validate } = await guardOf(profile("Exact", "Invoice", { "totalGross.value": { extension } }));
  const rules = (value: unknown) =>
    validate(value).issues.flatMap(({ path, rule }) => (path.endsWith(".value") ? rule : []));
  expect(["19.00", "19"].map((amount) => rules(fromJson(invoice(amount))))).toEqual([[], ["regex"]]);
  expect(["19.00", "4.575"].map((amount) => rules(JSON.parse(invoice(amount))))).toEqual([
    ["not-checked"],
    ["regex"],
  ]);
});

describe("where the text is gone", () => {
  it("the verdict is open only if trailing zeros could have met the rule", async () => {
    const judge = await judgeBy("Invoice.totalGross.value", TWO_PLACES);
    const verdicts = ["19.00", "4.50", "4.57", "4.575", "-1"].map((amount) =>
      judge(JSON.parse(invoice(amount))),
    );
    expect(verdicts).toEqual(["open", "open", "valid", "invalid", "invalid"]);
  });

  it("each number may have lost its own count of zeros", () => {
    const judge = judgeAlone(
      "Invoice",
      "%resource.totalGross.value.precision() = 2 and totalNet.value.precision() = 4",
    );
    expect(judge(JSON.parse(invoice("1", "1")))).toBe("open");
    expect(judge(JSON.parse(invoice("1", "1.00001")))).toBe("invalid");
  });

  it("a value that was assigned does not inherit the old text", async () => {
    const judge = await judgeBy("Invoice.totalGross.value", TWO_PLACES);
    const value: any = fromJson(invoice("19.00"));
    value.totalGross.value = 4.575;
    expect(judge(value)).toBe("invalid");
  });

  it("the digits of a computed decimal are not known", () => {
    const judge = judgeAlone("Invoice", `(totalGross.value + totalNet.value).${TWO_PLACES}`);
    expect(judge(fromJson(invoice("1.50", "1.50")))).toBe("open");
  });
});
