// Holds each bundled definition against the official one of the same version, on all that binds an instance.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadLibrary } from "../../generator/load/index.js";
import { Snapshots } from "../../generator/snapshot/snapshots.js";
import { derivedView } from "../snapshot/derived-view.js";
import { describeDifference, differences } from "../snapshot/views.js";
import { folderWith } from "../support/project.js";
import { hasShared, repository, shared } from "../support/shared.js";

/** An entry of differences/<guide>.json. */
interface Intended {
  /** The id of the definition. */
  profile: string;
  element: string;
  aspect: string;
  reason: string;
}

const profiles = join(repository, "profiles");
const officialDirs = [shared("guides/published"), shared("guides/sources")];
const readJson = (path: string) => JSON.parse(readFileSync(path, "utf8"));
const keyOf = ({ profile, element, aspect }: Omit<Intended, "reason">) => `${profile} ${element} ${aspect}`;

async function open(source: string, packagesDirs: string[], cacheDir: string) {
  const library = await loadLibrary({ sources: [source], packagesDirs, cacheDir, offline: true });
  return { guide: library.guideOf(source), snapshots: new Snapshots(library) };
}

describe.skipIf(!hasShared)("bundled definitions", () => {
  const cacheDir = folderWith();
  for (const folder of readdirSync(profiles)) {
    const { name, version } = readJson(join(profiles, folder, "package.json"));
    const archive = officialDirs.map((dir) => join(dir, `${name}-${version}.tgz`)).find(existsSync);

    test.skipIf(!archive)(`differ from ${name}@${version} only as listed`, { timeout: 120_000 }, async () => {
      const bundled = await open(join(profiles, folder), [profiles], cacheDir);
      const official = await open(archive!, officialDirs, cacheDir);
      const found = new Map<string, string>();
      for (const source of bundled.guide.list("StructureDefinition")) {
        const { id: profile = "", url } = source.resource;
        const [twin] = official.guide.find("StructureDefinition", url);
        const [ours, theirs] = [bundled.snapshots.root(source), twin && official.snapshots.root(twin)];
        const header = ({ resource }: typeof source) => ({
          name: resource.name,
          parent: resource.baseDefinition?.split("|")[0],
          abstract: resource.abstract ?? false,
          context: resource.context?.map(({ type, expression }) => `${type} ${expression}`).sort(),
        });
        const view = (root: typeof ours, of: typeof source) => {
          const derived = derivedView(root);
          return { ...derived, facts: { ...derived.facts, ...header(of) } };
        };
        const all = theirs
          ? differences(view(ours, source), view(theirs, twin), ours.name)
          : [{ element: ours.name, aspect: "exists", actual: true, expected: false }];
        for (const item of all)
          found.set(keyOf({ profile, ...item }), `${profile} ${describeDifference(item)}`);
      }

      const list = join(repository, "test/profiles/differences", `${folder}.json`);
      const intended: Intended[] = existsSync(list) ? readJson(list) : [];
      const listed = intended.filter(({ reason }) => reason).map(keyOf);
      expect([...found].flatMap(([key, text]) => (listed.includes(key) ? [] : text))).toEqual([]);
      expect(
        listed.filter((key) => !found.has(key)),
        "stale entries",
      ).toEqual([]);
    });
  }
});
