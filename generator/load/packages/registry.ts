import { createHash } from "node:crypto";
import { compareText, isObject, type JsonObject, remembered, textOf, textsAt } from "../../common/json.js";
import { InputError } from "../../errors.js";
import { isGzip } from "../sources/archive.js";
import { basicAuthorization, createHttp, FetchError, type Http, isHttpUrl, publicUrl } from "./http.js";
import { bestMatch, compareVersions, labelOf, type Requirement } from "./versions.js";

const PUBLIC_REGISTRIES = ["https://packages.fhir.org", "https://packages2.fhir.org/packages"];
const PUBLIC_BUILD_SERVER = "https://build.fhir.org/ig";

/** Where packages are downloaded from. Each method rejects with a `FetchError`. */
export interface Registry {
  readonly http: Http;
  /** The release that `latest` or a range means. */
  resolveVersion(requirement: Requirement): Promise<string>;
  download(exact: Requirement): Promise<Buffer>;
  /** The continuous-integration build that `current` or `current$branch` means. */
  downloadBuild(requirement: Requirement): Promise<Buffer>;
}

/** A client of the FHIR registries, which speak a subset of npm's protocol, or of a private one. */
export function createRegistry(given: string | undefined, offline: boolean): Registry {
  const { env } = process;
  const custom = given || env.IGSMITH_REGISTRY || env.FPL_REGISTRY || undefined;
  if (custom && !isHttpUrl(custom)) throw new InputError("The registry must be an http or https URL.");
  const http = createHttp(offline, authorizationsFor(custom));
  const registries = custom ? [publicUrl(custom).replace(/\/+$/, "")] : PUBLIC_REGISTRIES;
  // Whoever names a private registry does not expect requests to go anywhere else.
  const buildServer =
    env.IGSMITH_BUILD_SERVER?.replace(/\/+$/, "") || (custom ? undefined : PUBLIC_BUILD_SERVER);
  const documents = new Map<string, Promise<unknown>>();

  /** Undefined where there is none: a plain file server has no listings. */
  function getJson(url: string): Promise<unknown> {
    return remembered(documents, url, async () => {
      try {
        return JSON.parse(new TextDecoder().decode(await http.get(url))) as unknown;
      } catch (error) {
        if (error instanceof SyntaxError || (error instanceof FetchError && error.kind === "absent"))
          return undefined;
        throw error;
      }
    });
  }

  async function listingOf(
    registry: string,
    id: string,
  ): Promise<{ versions: JsonObject; latest?: string | undefined }> {
    const listing = await getJson(`${registry}/${id.replace("/", "%2f")}`);
    const versions = isObject(listing) && isObject(listing.versions) ? listing.versions : {};
    return { versions, latest: textsAt(listing, "dist-tags.latest")[0] };
  }

  function absent(registry: string, { id }: Requirement, versions: JsonObject): FetchError {
    const newest = Object.keys(versions).sort(compareVersions).slice(-8);
    const detail =
      newest.length > 0
        ? `has no such version of it (it has ${newest.join(", ")})`
        : `has no package ${id} (404)`;
    return new FetchError(`${registry} ${detail}`, "absent");
  }

  async function downloadFrom(registry: string, exact: Requirement): Promise<Buffer> {
    const { id, version } = exact;
    const { versions } = await listingOf(registry, id);
    const release = Object.hasOwn(versions, version) ? versions[version] : undefined;
    const listed = textsAt(release, "dist.tarball").filter((url) => URL.canParse(url, `${registry}/`));
    const urls = new Set([
      ...listed.map((url) => new URL(url, `${registry}/`).href),
      `${registry}/${id}/${version}`,
      ...(release ? [] : [`${registry}/${id}/-/${id}-${version}.tgz`]),
    ]);
    try {
      return await firstOf([...urls], (url) => http.get(url, (body) => faultOf(body, release)));
    } catch (error) {
      throw error instanceof FetchError && error.kind === "absent" && !release
        ? absent(registry, exact, versions)
        : error;
    }
  }

  return {
    http,
    download: (exact) => firstOf(registries, (registry) => downloadFrom(registry, exact)),
    resolveVersion: (requirement) =>
      firstOf(registries, async (registry) => {
        const { versions, latest } = await listingOf(registry, requirement.id);
        const tagged = requirement.version === "latest" ? latest : undefined;
        const version = tagged ?? bestMatch(requirement.version, Object.keys(versions));
        if (!version) throw absent(registry, requirement, versions);
        return version;
      }),
    async downloadBuild(requirement) {
      const path = buildServer && newestBuild(await getJson(`${buildServer}/qas.json`), requirement);
      if (!path) throw new FetchError(`no build server has ${labelOf(requirement)}`, "absent");
      return http.get(`${buildServer}/${path}/package.tgz`, faultOf);
    },
  };
}

function authorizationsFor(registry: string | undefined): Map<string, string> {
  if (!registry) return new Map();
  const url = new URL(registry);
  const { IGSMITH_REGISTRY_TOKEN, FPL_REGISTRY, FPL_REGISTRY_TOKEN } = process.env;
  // SUSHI's token belongs to SUSHI's registry.
  const isSushis = FPL_REGISTRY && isHttpUrl(FPL_REGISTRY) && new URL(FPL_REGISTRY).origin === url.origin;
  const token = (IGSMITH_REGISTRY_TOKEN || (isSushis ? FPL_REGISTRY_TOKEN : undefined))?.trim();
  const authorization = token ? `Bearer ${token}` : basicAuthorization(url);
  return new Map(authorization ? [[url.origin, authorization]] : []);
}

/** The first that succeeds. If none does, the failures are told together, real ones ahead of "not found". */
async function firstOf<Result>(
  urls: readonly string[],
  fetch: (url: string) => Promise<Result>,
): Promise<Result> {
  const failures: FetchError[] = [];
  for (const url of urls) {
    try {
      return await fetch(url);
    } catch (error) {
      if (!(error instanceof FetchError)) throw error;
      failures.push(error);
    }
  }
  const real = failures.filter(({ kind }) => kind !== "absent");
  const told = real.length > 0 ? real : failures;
  throw new FetchError(
    [...new Set(told.map(({ message }) => message))].join(", and "),
    told[0]?.kind ?? "absent",
  );
}

function faultOf(archive: Buffer, release?: unknown): string | undefined {
  if (!isGzip(archive)) return "is not a .tgz archive";
  const [, algorithm, digest] =
    /\b(sha(?:256|384|512))-(\S+)/.exec(textsAt(release, "dist.integrity").join(" ")) ?? [];
  const shasum = textsAt(release, "dist.shasum").find((sum) => /^[\da-f]{40}$/i.test(sum));
  const matches = algorithm
    ? createHash(algorithm).update(archive).digest("base64") === digest
    : !shasum || createHash("sha1").update(archive).digest("hex") === shasum.toLowerCase();
  return matches ? undefined : "does not match the registry's checksum";
}

/** The build server lists each branch's last build as `owner/repository/branches/name/qa.json`. */
function newestBuild(builds: unknown, { id, version }: Requirement): string | undefined {
  const branch = version.split("$")[1];
  const branches = branch ? [branch] : ["main", "master"];
  return (Array.isArray(builds) ? builds : [])
    .filter(isObject)
    .filter((build) => build["package-id"] === id)
    .map((build) => ({ repo: textOf(build.repo) ?? "", time: Date.parse(textOf(build.date) ?? "") || 0 }))
    .filter(({ repo }) => branches.some((name) => repo.endsWith(`/${name}/qa.json`)))
    .sort((a, b) => b.time - a.time || compareText(a.repo, b.repo))[0]
    ?.repo.replace(/\/qa\.json$/, "");
}
