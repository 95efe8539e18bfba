// The continuous-integration builds of guides, as build.fhir.org/ig serves them.
import { compareText, isObject, textOf } from "../../common/json.js";
import { isSameId, type Requirement, withoutRelease } from "./versions.js";

/** The list of builds does not say which branch of a repository is its default. These usually are. */
const USUAL_DEFAULTS = [/^(main|master)$/, /^(develop(ment)?|dev|trunk)$/];

interface Build {
  /** `owner/repository`, where the build of the default branch is served. */
  readonly repository: string;
  readonly branch: string | undefined;
  readonly folder: string;
  readonly time: number;
}

/**
 * Where the build that `current` or `current$branch` means may be, best first. `listed` is qas.json, which
 * gives each branch's last build as `owner/repository/branches/name/qa.json`.
 */
export function buildPaths(listed: unknown, { id, version }: Requirement): string[] {
  const branch = version.split("$")[1];
  const own = foldersOf(buildsOf(listed, id), branch).map((folder) => `${folder}/package.tgz`);
  if (isSameId(id, withoutRelease(id))) return own;
  // `id.r4` is a second product of the build of `id`. A guide that is R4 already may have only the first.
  const shared = foldersOf(buildsOf(listed, withoutRelease(id)), branch);
  const suffix = id.slice(withoutRelease(id).length).toLowerCase();
  return [
    ...own,
    ...[`package${suffix}.tgz`, "package.tgz"].flatMap((name) => shared.map((folder) => `${folder}/${name}`)),
  ];
}

/** Newest first. */
function buildsOf(listed: unknown, id: string): Build[] {
  return (Array.isArray(listed) ? listed : [])
    .filter(isObject)
    .filter((build) => isSameId(textOf(build["package-id"]) ?? "", id))
    .flatMap((build) => {
      const [, folder, repository, branch] =
        /^(([^/]+\/[^/]+)(?:\/(?:branches\/)?(.+))?)\/qa\.json$/.exec(textOf(build.repo) ?? "") ?? [];
      const time = Date.parse(textOf(build.date) ?? "") || 0;
      return folder && repository ? { folder, repository, branch, time } : [];
    })
    .sort((a, b) => b.time - a.time || compareText(a.folder, b.folder));
}

function foldersOf(builds: readonly Build[], branch: string | undefined): string[] {
  if (branch) return builds.flatMap((build) => (build.branch === branch ? build.folder : [])).slice(0, 1);
  const [usual] = USUAL_DEFAULTS.flatMap((name) =>
    builds.filter((build) => name.test(build.branch ?? "main")),
  );
  const chosen = usual ?? builds[0];
  return [...new Set([chosen?.repository ?? [], usual?.folder ?? []].flat())];
}
