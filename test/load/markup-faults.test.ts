import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadEngine } from "../../generator/engine/load-engine.js";
import { createValidator, readResource } from "../../generator/index.js";
import { piecesIn } from "../../generator/instances/inputs.js";
import { loadLibrary } from "../../generator/load/index.js";
import { check } from "../../generator/validate/check.js";
import { folder } from "./fixtures.js";

const SCHEMA =
  'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://hl7.org/fhir a.xsd"';
const STYLESHEET = '<?xml-stylesheet href="a.xsl"?>';
const xml = (type: string, body: string, attributes = "") =>
  `<${type} xmlns="http://hl7.org/fhir" ${attributes}>${body}</${type}>`;

describe("faults of markup in a definition", () => {
  const url = "http://example.org/fhir/CodeSystem/colours";
  const system = (concept: string, attributes = "") =>
    xml("CodeSystem", `<url value="${url}"/>\n<concept>${concept}</concept>`, attributes);
  const red = '<code value="red"/>';
  const load = (text: string) => loadLibrary({ sources: [folder({ "a.xml": text })], offline: true });

  it.each([
    [system(`${red}x`), /a\.xml:2:29: Text is not allowed in <concept>.* It is ignored\.$/],
    [system(`>${red}<![CDATA[x]]>`), /Text is not allowed .* 1 more of this kind/],
    [system('<code value="red">x</code>'), /Text is not allowed in <code>/],
    [system('<code value="red" xml:lang="en"/>'), /Unknown attribute "xml:lang"/],
    [system(`<display value="Red"/>${red}`), /<code> is out of order.* read all the same/],
    [
      system(`${red}<designation><value value="a"/><language value="en"/></designation>`),
      /<language> is out/,
    ],
    [
      xml("Bundle", `<entry><resource>;${system(red)}</resource></entry>`),
      /Text is not allowed in <resource>/,
    ],
  ])("are a warning in case %#", async (text, warning) => {
    const { warnings, guides } = await load(text);
    expect(warnings).toEqual([expect.stringMatching(warning)]);
    expect(guides[0]?.find("CodeSystem", url)[0]?.resource.concept?.[0]?.code).toBe("red");
  });

  it("do not include hints for other tools", async () => {
    expect((await load(STYLESHEET + system(red, SCHEMA))).warnings).toEqual([]);
  });

  it.each(["<code>red</code>", '<code valeu="red"/>'])(
    "do not include %s, whose value would be lost",
    async (code) => {
      await expect(load(system(code))).rejects.toThrow(/a\.xml:2:/);
    },
  );
});

describe("faults of markup in an instance", () => {
  const active = '<active value="true"/>';

  it.each([
    [xml("Patient", active, SCHEMA), "error"],
    [STYLESHEET + xml("Patient", active), "warning"],
  ])("leave case %# readable, and reach the validator", async (text, severity) => {
    const patient = await readResource(join(folder({ "a.xml": text }), "a.xml"));
    expect(patient).toEqual({ resourceType: "Patient", active: true });
    const validator = await createValidator({ offline: true });
    const { valid, issues } = validator.validate(patient);
    expect(issues.filter(({ rule }) => rule === "xml")).toMatchObject([{ severity, path: "Patient" }]);
    expect(valid).toBe(severity === "warning");
    expect(validator.validate(patient, { ignoreRules: ["xml"] }).valid).toBe(true);
  });

  it("are all listed at their lines, with the faults of the content", async () => {
    const text = xml(
      "Patient",
      `\n<gender value="none"/>\n${active}\nx\n<birthDate value="2000" a="b"/>`,
      SCHEMA,
    );
    const engine = await loadEngine({ offline: true });
    const options = {
      profile: undefined,
      ignoreRules: [],
      untyped: false,
      format: "json",
      detail: "errors",
    } as const;
    const reports = [];
    for await (const piece of piecesIn([folder({ "a.xml": text })], {}))
      reports.push(check(() => engine, piece, options));
    expect(reports).toMatchObject([{ tally: { invalid: 1, unreadable: 0 } }]);
    const found = reports[0]!.items
      .map((item) => JSON.parse(item))
      .map(({ rule, line }) => `${rule} ${line}`);
    expect(found).toEqual(["xml 1", "xml 3", "xml 4", "xml 5", "binding 2"]);
  });
});
