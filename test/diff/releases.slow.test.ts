import { basename } from "node:path";
import { describe, expect, it } from "vitest";
import type { Change } from "../../generator/diff/changes.js";
import type { FailedRule } from "../../generator/diff/data-report.js";
import { readExamples } from "../../generator/load/index.js";
import { diff } from "../../generator/diff/diff.js";
import { folderWith } from "../support/project.js";
import { hasShared, repository, shared } from "../support/shared.js";
import { brief } from "./support.js";

const options = { packagesDirs: [shared("guides/published"), shared("guides/sources")], offline: true };
const between = (id: string, old: string, now: string, more: object = {}) =>
  diff(`${id}@${old}`, `${id}@${now}`, { ...options, ...more });
const of = (changes: readonly Change[], id: string) =>
  changes.filter(({ profile }) => profile.endsWith(`/${id}`));

it("UAPI 1.1.19 to 1.1.20: Patient is the same, and MedicationRequest breaks writers and readers", async () => {
  const { changes } = await diff("test/fixtures/uapi-1.1.19", "test/fixtures/uapi-1.1.20", {
    cwd: repository,
    offline: true,
  });
  expect(brief(of(changes, "uapi-patient"))).toEqual(["patch Patient version"]);
  expect(brief(of(changes, "uapi-medicationrequest").filter(({ bump }) => bump === "major"))).toEqual([
    "major MedicationRequest.medication[x].coding cardinality writers",
    "major MedicationRequest.medication[x].coding.system pattern readers",
    "major MedicationRequest.medication[x].coding.code cardinality readers",
    "major MedicationRequest.medication[x].coding.code binding readers",
  ]);
});

/** The elements that lead to a place within its nearest resource, without slices. */
const stepsOf = (path: string) =>
  path
    .replace(/[:/][^.]*/g, "")
    .replace(/^.*\.(resource|contained)(?=\.|$)/, "")
    .split(".")
    .slice(1);

function explains(change: Change, failed: FailedRule): boolean {
  if (!change.breaks.includes("writers")) return false;
  if (failed.rule === "unknown-profile")
    return change.profile === failed.profile && change.kind === "removed";
  if (change.kind === "invariant") return change.message.includes(` ${failed.rule} `);
  // A nested resource answers to a profile of its own, and an extension to its definition.
  const isNested = /\.(resource|contained)\b/.test(failed.path);
  const from = change.path.startsWith("Extension") ? stepsOf(failed.path).indexOf("extension") + 1 : 0;
  if (change.profile !== failed.profile && !isNested && from === 0) return false;
  const [changed, failing] = [stepsOf(change.path), stepsOf(failed.path).slice(from)];
  const isAbove = changed.every((step, at) =>
    step.endsWith("[x]") ? failing[at]?.startsWith(step.slice(0, -3)) : failing[at] === step,
  );
  const reachesDown = changed.length > 0 && ["slice", "type"].includes(change.kind);
  return isAbove && (changed.length === failing.length || reachesDown);
}

describe.skipIf(!hasShared)("published releases", () => {
  it("CDex 1.0.0 to 2.0.0-ballot: all that HL7's comparison reports on Task Data Request", async () => {
    const { changes } = await between("hl7.fhir.us.davinci-cdex", "1.0.0", "2.0.0-ballot");
    const task = of(changes, "cdex-task-data-request");
    const references = ["for", "requester", "owner", "reasonReference"].map(
      (name) => `Task.${name}.identifier`,
    );
    const expected = [
      ["Task", "The description"],
      ...["Task.identifier", ...references].map((path) => [path, "is now must-support"]),
      ...references.flatMap((path) => ["The short text", "The definition"].map((text) => [path, text])),
      ["Task.reasonReference.identifier", "The comment"],
    ];
    const isFound = ([path, text = ""]: string[]) =>
      task.some((change) => change.path === path && change.message.includes(text));
    expect(expected.filter((difference) => !isFound(difference))).toEqual([]);
    // HL7's publisher stamps a version and a date on each definition. In these sources only the package's version moves.
    expect(changes.at(-1)).toMatchObject({
      kind: "version",
      message: expect.stringMatching(/1\.0\.0 to .*2\.0\.0-ballot/),
    });
  });

  it("Specialty Rx 1.0.0 to 2.0.0: the Task's code systems change, and repeats become optional", async () => {
    const { bump, changes } = await between("hl7.fhir.us.specialty-rx", "1.0.0", "2.0.0");
    expect(bump).toBe("major");
    expect(brief(of(changes, "specialty-rx-task-smart-launch"))).toEqual(
      expect.arrayContaining([
        "major Task.identifier:appContext pattern writers readers",
        "major Task.input:SmartClientId.type pattern writers readers",
      ]),
    );
    expect(brief(of(changes, "specialty-rx-medicationrequest"))).toContain(
      "major MedicationRequest.dispenseRequest.numberOfRepeatsAllowed cardinality readers",
    );
  });

  it("Specialty Rx 2.0.0 to 2.1.0: no constraint changes", async () => {
    const { bump, changes } = await between("hl7.fhir.us.specialty-rx", "2.0.0", "2.1.0");
    expect(changes.filter(({ kind }) => kind !== "version")).toEqual([]);
    expect(bump).toBe("patch");
  });

  it.each([
    ["il.core.fhir.r4", "0.18.0", "0.20.4", "sources"],
    ["hl7.fhir.us.core", "6.1.0", "7.0.0", "published"],
    ["hl7.fhir.us.davinci-pas", "2.0.1", "2.2.1", "published"],
  ])(
    "%s %s to %s: a change that breaks writers explains each example that newly fails",
    async (id, old, now, folder) => {
      const examples = await readExamples(shared("guides", folder, `${id}-${old}.tgz`));
      const files = Object.fromEntries(examples.map(({ file, bytes }) => [basename(file), bytes]));
      const { bump, changes, data } = await between(id, old, now, { data: folderWith(files) });
      expect(bump).toBe("major");
      expect(data!.checked - data!.alreadyInvalid).toBeGreaterThan(10);

      expect(data!.rules.filter((failed) => !changes.some((change) => explains(change, failed)))).toEqual([]);
    },
  );
});
