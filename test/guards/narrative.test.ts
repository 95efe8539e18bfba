import { describe, expect, it } from "vitest";
import { bundle, entryOf, guardOf, narrative, patient } from "./support.js";

const { errors, validate } = await guardOf();

describe("a narrative", () => {
  it.each([
    "<table><caption>a</caption><colgroup><col/></colgroup><tbody> <tr><td><p>a</p></td></tr></tbody></table>",
    "<ul><!-- <p> --><li><ol><li>a<br/></li></ol></li></ul>",
    '<b title="a > b">a</b><b><i>a</i></b><span><span>a</span></span>',
  ])("may be %s", (html) => expect(errors(patient(narrative(html)))).toEqual([]));

  it.each([
    ["<li>a</li>", "li cannot stand in div"],
    ["<table><td>a</td></table>", "td cannot stand in table"],
    ["<ul><p>a</p></ul>", "p cannot stand in ul"],
    ["<b><i><b>a</b></i></b>", "b cannot stand in b"],
    ["<h1><span><div>a</div></span></h1>", "div cannot stand in h1"],
    ["a<br><b>a</b></br>", "b cannot stand in br"],
  ])("may not be %s", (html, words) =>
    expect(validate(patient(narrative(html))).issues).toMatchObject([
      {
        severity: "error",
        rule: "narrative-nesting",
        path: "Patient.text.div",
        message: `In XHTML, ${words}.`,
      },
    ]),
  );

  it.each([
    '<a href="#">a</a><a href="Patient/1?a=b&amp;c=ü">a</a><a name="x">a</a>',
    '<p id="top"><a href="#top">a</a><a href=\'#end\'>a</a></p><a name="end"/>',
    '<a href="#n">a</a><a title="href=\'\'" href="mailto:a@example.org">a</a>',
    '<img src="#n"/><img src="data:image/png;base64,YQ=="/><img src="cid:a"/>',
  ])("may link as in %s", (html) =>
    expect(validate(patient({ ...narrative(html), name: [{ id: "n", text: "A" }] })).issues).toEqual([]),
  );

  it.each([
    ['<a href="">a</a>', "error", "is empty"],
    ['<a href="http://example.org/a b">a</a>', "error", "must be escaped"],
    ['<a href="urn:oid:1.2.3.4">a</a>', "error", "no browser can follow"],
    ['<img src="data:image/png;base64,Y"/>', "error", "malformed data"],
    ['<img src="#missing"/>', "error", "does not have"],
    ['<a href="#missing">a</a>', "warning", "does not have"],
  ])("with %s gets an issue of severity %s", (html, severity, words) =>
    expect(validate(patient(narrative(html))).issues).toMatchObject([
      { severity, rule: "narrative-link", path: "Patient.text.div", message: expect.stringContaining(words) },
    ]),
  );

  it("may link to another entry of its Bundle, but not show an image from there", () => {
    const issuesOf = (html: string) =>
      validate(
        bundle(
          "collection",
          [patient({ id: "a", ...narrative(html) }), patient({ id: "b", ...narrative("b") })].map((item) =>
            entryOf(item),
          ),
        ),
      ).issues;
    expect(issuesOf('<a href="#b">b</a>')).toEqual([]);
    expect(issuesOf('<img src="#b"/>')).toMatchObject([{ severity: "error", rule: "narrative-link" }]);
  });

  it("gets a warning for text between the items of a list", () =>
    expect(validate(patient(narrative("<ol>a<li>a</li></ol>"))).issues).toMatchObject([
      { severity: "warning", rule: "narrative-nesting" },
    ]));
});
