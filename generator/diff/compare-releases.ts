import { urlOf } from "../common/canonical.js";
import { BLANK } from "../constraints/element.js";
import { type CodeSet, type Constraints } from "../constraints/records.js";
import { loadCore } from "../load/index.js";
import { idIn } from "../load/packages/versions.js";
import type { SupplyOptions } from "../project/config/settings.js";
import { coreNameOf } from "../versions/index.js";
import { BUMPS, bumpOf, finding, type Bump, type Change, type Finding } from "./changes.js";
import { compareDefinitions, hasSameType, nounOf, renamedExport, type Entry } from "./compare-definitions.js";
import { compareTrees } from "./compare-elements.js";
import { compareQuestionnaires } from "./compare-questionnaires.js";
import { pairUp } from "./pair-up.js";
import { Release } from "./release.js";
import { findingsIn, keepFindings, type Row } from "./rows.js";
import { compareCodes } from "./rules/codes.js";
import type { Releases } from "./rules/pair.js";

/** A definition or value set that changed, or the release itself. */
export interface Section {
  readonly profile: string;
  readonly name: string;
  /** The package that holds it, where that is not the guide. */
  readonly dependency?: string | undefined;
  readonly bump: Bump;
  readonly changes: readonly Change[];
  /** The element trees, where both releases have one. Its step is the root's name. */
  readonly tree?: Row | undefined;
}

export interface Comparison {
  /** The two releases, as `id@version`. */
  readonly old: string;
  readonly new: string;
  readonly bump: Bump;
  /** The gravest first. */
  readonly sections: readonly Section[];
}

export const IMPORTS_BREAK = "Code that imports it stops compiling.";

/** `more` are findings about the release as a whole, which its constraints do not show. `supply` says where the cores are. */
export async function compareReleases(
  old: Constraints,
  now: Constraints,
  supply: SupplyOptions,
  more: readonly Finding[] = [],
): Promise<Comparison> {
  const before = new Release(old, await loadCore({ ...supply, fhirVersion: old.fhirVersion }));
  const after = new Release(now, await loadCore({ ...supply, fhirVersion: now.fhirVersion }));
  const own = ({ definitions }: Release): Entry[] =>
    [...definitions].filter(([, { dependency }]) => !dependency);
  const { pairs, removed, added } = pairUp(own(before), own(after), [
    ([a], [b]) => a === b,
    ([a], [b]) => urlOf(a) === urlOf(b),
    ([, a], [, b]) => (a.computableName ?? a.name) === (b.computableName ?? b.name) && hasSameType(a, b),
    (a, b) => Object.keys(a[1].elements).length > 1 && contentOf(a) === contentOf(b),
  ]);

  const successors = new Map(pairs.map(([[was], [is]]) => [was, urlOf(is)]));
  // A dependency's profile that is a target, or one of several, is compared as a section of its own.
  const queue = new Map(pairs.map((pair) => [`${pair[0][0]} ${pair[1][0]}`, pair]));
  const releases: Releases = {
    before,
    after,
    successor: (key) => successors.get(key) ?? urlOf(key),
    follow(was, is) {
      const [first, second] = [before.definitions.get(was), after.definitions.get(is)];
      if (first && second)
        queue.set(`${was} ${is}`, [
          [was, first],
          [is, second],
        ]);
    },
  };

  const sections: Section[] = [];
  for (const [was, is] of queue.values()) sections.push(definitionSection(was, is, releases));
  const lone = ([key, record]: Entry, found: Finding): Section =>
    sectionOf(key, record.name, record.type, [found]);
  const advice = "Move your data and your code to whatever the guide has in its place.";
  const release =
    old.guide === now.guide
      ? []
      : [finding("version", `The release changes from ${old.guide} to ${now.guide}.`)];
  const id = idIn(now.guide);
  const changed = [
    ...sections,
    ...removed.map((entry) =>
      lone(
        entry,
        finding("removed", `It is no longer among the guide's ${nounOf(entry[1])}s.`, {
          writers: advice,
          readers: advice,
          api: advice,
        }),
      ),
    ),
    ...added.map((entry) => lone(entry, finding("added", `It is a new ${nounOf(entry[1])}.`, {}, "minor"))),
    ...valueSetSections(releases),
    ...compareQuestionnaires(old, now).map(({ key, name, findings }) =>
      sectionOf(key, name, "Questionnaire", findings),
    ),
    sectionOf(id, id, "package", [...versionChange(before, after), ...more, ...release]),
  ].filter(({ changes }) => changes.length > 0);
  changed.sort((a, b) => BUMPS.indexOf(b.bump) - BUMPS.indexOf(a.bump));
  return { old: old.guide, new: now.guide, bump: bumpOf(changed), sections: changed };
}

function versionChange(before: Release, after: Release): Finding[] {
  const [was, is] = [before, after].map(({ core }) => core.fhirVersion);
  if (!was || !is || was === is) return [];
  const advice = `Convert your data to FHIR ${is.name}.`;
  const api = `Import base resources from ${coreNameOf(is)}, and plain types from fhir/${is.slug}.`;
  return [
    finding(
      "version",
      `It is now for FHIR ${is.name}. Before, it was for ${was.name}. Changes within FHIR's own datatypes are not listed.`,
      {
        writers: advice,
        readers: advice,
        api,
      },
    ),
  ];
}

/** A definition's rules, without its own URL. */
function contentOf([key, { type, elements }]: Entry): string {
  return JSON.stringify([type, elements]).replaceAll(JSON.stringify(urlOf(key)), "");
}

function sectionOf(
  key: string,
  name: string,
  path: string,
  findings: readonly (Finding & { path?: string })[],
): Section {
  const profile = urlOf(key);
  const changes = findings.map((found): Change => ({ profile, name, path, ...found }));
  return { profile, name, bump: bumpOf(changes), changes };
}

function definitionSection(was: Entry, is: Entry, releases: Releases): Section {
  const [key, { name, type, dependency }] = is;
  const [oldRoot = BLANK, newRoot = BLANK] = [releases.before.root(was[0]), releases.after.root(key)];
  const findings = compareDefinitions(was, is, releases.after);
  if (!hasSameType(was[1], is[1])) return sectionOf(key, name, type, findings);
  const elements = compareTrees(oldRoot, newRoot, releases);
  const whole = { ...elements, step: type, findings: [...findings, ...elements.findings] };
  // Of a dependency, only what bears on the guide's data counts.
  const tree = dependency ? keepFindings(whole, ({ breaks }) => breaks.some((who) => who !== "api")) : whole;
  return { ...sectionOf(key, name, type, findingsIn(tree, type)), dependency, tree };
}

/** Value sets as exports. What their members mean for data is told at the elements that require them. */
function valueSetSections(releases: Releases): Section[] {
  type Named = readonly [string, CodeSet];
  const shown = ({ valueSets }: Release): Named[] =>
    [...valueSets].filter(([, { name, isOwn }]) => name ?? isOwn);
  const { pairs, removed, added } = pairUp(shown(releases.before), shown(releases.after), [
    ([a], [b]) => a === b,
    ([a], [b]) => urlOf(a) === urlOf(b),
    ([, a], [, b]) => a.name !== undefined && a.name === b.name,
  ]);
  const section = ([key, { name }]: Named, findings: Finding[]): Section =>
    sectionOf(key, name ?? urlOf(key).split("/").at(-1) ?? key, "ValueSet", findings);
  return [
    ...pairs.map(([[oldKey, was], now]) => {
      const [key, is] = now;
      const codes = compareCodes(oldKey, key, releases);
      const findings = codes ? [finding("value-set", `It ${codes.description}.`, {}, "minor")] : [];
      if (urlOf(oldKey) !== urlOf(key))
        findings.push(
          finding("renamed", `It now has the URL ${urlOf(key)}. Before, that was ${urlOf(oldKey)}.`),
        );
      if (was.name && !is.name)
        findings.push(finding("renamed", `It is no longer exported as ${was.name}.`, { api: IMPORTS_BREAK }));
      else if (!was.name && is.name) findings.push(finding("renamed", "It is now exported.", {}, "minor"));
      else if (was.name && was.name !== is.name)
        findings.push(renamedExport(was.name, urlOf(oldKey) === urlOf(key)));
      return section(now, findings);
    }),
    ...removed.map((entry) =>
      section(entry, [
        finding(
          "removed",
          "It is a value set that the guide no longer has.",
          { api: entry[1].name !== undefined && IMPORTS_BREAK },
          "minor",
        ),
      ]),
    ),
    ...added.map((entry) => section(entry, [finding("added", "It is a new value set.", {}, "minor")])),
  ];
}
