// Finds the guide that `upgrade` is asked for. Its old release may be gone, so what was generated is asked first.
import { basename, resolve } from "node:path";
import { constraintsOf } from "../constraints/extract.js";
import type { Constraints } from "../constraints/records.js";
import { InputError } from "../errors.js";
import { loadLibrary } from "../load/index.js";
import { idIn } from "../load/packages/versions.js";
import type { GuideConfig } from "../project/config/config.js";
import { guidesIn, guidesOf } from "../project/config/guides.js";
import { loadGuides } from "../project/config/load-guides.js";
import { sourcesOf, type Settings } from "../project/config/settings.js";
import { constraintsIn, readConstraintLock } from "../project/workspaces/constraint-lock.js";
import { existingWorkspaces } from "../project/workspaces/manifest.js";
import { modelsFor, planWorkspaces, type Workspace } from "../project/workspaces/workspaces.js";

export interface InstalledGuide {
  /** Its place among the config's guides. */
  readonly index: number;
  readonly name: string;
  readonly directory: string;
  readonly constraints: Constraints;
}

interface Candidate {
  readonly name: string;
  readonly directory: string;
  /** As `id@version`. */
  readonly guide: string;
}

/** In lower case, since package ids ignore letter case. */
export function idOf(release: string): string {
  return idIn(release).toLowerCase();
}

/** `wanted` is an npm name, a workspace folder or a FHIR package id. */
export async function findGuide(settings: Settings, wanted: string, cwd: string): Promise<InstalledGuide> {
  const choose = <Item extends Candidate>(candidates: readonly Item[]): Item | undefined => {
    const named = candidates.filter(
      ({ name, directory }) =>
        [name, basename(directory)].includes(wanted) || resolve(cwd, wanted) === directory,
    );
    const found =
      named.length > 0
        ? named
        : candidates.filter(({ guide }) => [guide.toLowerCase(), idOf(guide)].includes(wanted.toLowerCase()));
    if (found.length > 1)
      throw new InputError(
        `"${wanted}" may be ${found.map(({ name }) => name).join(" or ")}. Name one of them.`,
      );
    return found[0];
  };
  const unknown = (candidates: readonly Candidate[]): InputError =>
    new InputError(`It has no guide "${wanted}". It has: ${candidates.map(({ name }) => name).join(", ")}`, {
      file: settings.configFile?.file,
    });

  const generated = [...existingWorkspaces(settings.out)].flatMap(([directory, { name, igsmith }]) =>
    name && igsmith?.role === "guide" ? [{ name, directory, guide: igsmith.guide ?? "" }] : [],
  );
  const workspace = choose(generated);
  const constraints = workspace && constraintsIn(readConstraintLock(workspace.directory));
  if (workspace && constraints)
    return { ...workspace, constraints, index: await indexOf(workspace, settings) };
  if (!workspace && generated.length >= settings.guides.length) throw unknown(generated);

  const loaded = await loadGuides(settings).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    const reason = `No constraint lock tells what "${wanted}" holds now, and the config's guides cannot be read.`;
    throw new InputError(`${reason} ${error.message}`, {}, { cause: error });
  });
  const guides = guidesOf(settings, loaded);
  const candidates = guides.map((guide) => ({
    ...guide,
    guide: `${guide.package.id}@${guide.package.version}`,
  }));
  const guide = choose(candidates);
  if (!guide) throw unknown(candidates);
  const library = loaded.libraryOf(sourcesOf(guide.config)[0] ?? "");
  const models = modelsFor(library, guidesIn(library, guides));
  const planned = planWorkspaces(models, guidesIn(library, guides), settings.out).find(
    ({ name }) => name === guide.name,
  ) as Workspace;
  return {
    ...guide,
    index: settings.guides.indexOf(guide.config),
    constraints: constraintsOf(models, planned, true),
  };
}

/** Which entry of the config a workspace was generated from. */
async function indexOf({ name, guide }: Candidate, settings: Settings): Promise<number> {
  const named = settings.guides.findIndex((entry) => entry.name === name);
  if (named >= 0) return named;
  const releases = new Map<number, string | undefined>();
  for (const [index, entry] of settings.guides.entries()) {
    if (entry.name !== undefined) continue;
    const release = await releaseOf(entry, settings);
    if (release?.toLowerCase() === guide.toLowerCase()) return index;
    releases.set(index, release);
  }
  const where = (test: (release: string | undefined) => boolean): number[] =>
    [...releases].flatMap(([index, release]) => (test(release) ? [index] : []));
  const sameId = where((release) => release !== undefined && idOf(release) === idOf(guide));
  const [only, ...others] = sameId.length > 0 ? sameId : where((release) => release === undefined);
  if (only !== undefined && others.length === 0) return only;
  throw new InputError(
    `It is not clear which guide ${name} is generated from. Give that guide "name": "${name}".`,
    {
      file: settings.configFile?.file,
    },
  );
}

/** Undefined if the source is not at hand. */
async function releaseOf(entry: GuideConfig, { cwd, packagesDirs }: Settings): Promise<string | undefined> {
  const sources = sourcesOf(entry);
  const [source = ""] = sources;
  if (/^[\w.-]+[@#][\w.+-]+$/.test(source) && !/\.(tgz|gz|json|xml|fsh)$/.test(source))
    return source.replace("#", "@");
  try {
    const { id, version } = (await loadLibrary({ sources, cwd, packagesDirs, offline: true })).guideOf(
      source,
    );
    return `${id}@${version}`;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
