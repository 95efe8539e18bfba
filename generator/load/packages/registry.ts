import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { isObject, type JsonObject, remembered, textsAt } from "../../common/json.js";
import { InputError } from "../../errors.js";
import { isGzip } from "../sources/archive.js";
import { buildPaths } from "./build-server.js";
import { basicAuthorization, createHttp, FetchError, type Http, isHttpUrl, publicUrl } from "./http.js";
import { bestMatch, compareVersions, isPrerelease, labelOf, type Requirement } from "./versions.js";

const PUBLIC_REGISTRIES = ["https://packages.fhir.org", "https://packages2.fhir.org/packages"];
const PUBLIC_BUILD_SERVER = "https://build.fhir.org/ig";

/** Saves the archive of a package as `file`. */
export type Download = (requirement: Requirement, file: string) => Promise<void>;

interface Listing {
  readonly versions: JsonObject;
  readonly latest?: string | undefined;
}

/** Where packages are downloaded from. Each method rejects with a `FetchError`. */
export interface Registry {
  readonly http: Http;
  /** The release that `latest` or a range means. */
  resolveVersion(requirement: Requirement): Promise<string>;
  /** The versions on offer in any of the registries, without those that were withdrawn. */
  listedVersions(id: string): Promise<string[]>;
  readonly download: Download;
  /** The continuous-integration build that `current` or `current$branch` means. */
  readonly downloadBuild: Download;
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
  function getJson(url: string, isOptional = false): Promise<unknown> {
    return remembered(documents, url, async () => {
      try {
        return JSON.parse(new TextDecoder().decode(await http.get(url, { isOptional }))) as unknown;
      } catch (error) {
        if (error instanceof SyntaxError || (error instanceof FetchError && error.kind === "absent"))
          return undefined;
        throw error;
      }
    });
  }

  async function listingOf(registry: string, id: string, isOptional = false): Promise<Listing> {
    let listing: unknown;
    for (const spelling of spellingsOf(id))
      listing ??= await getJson(`${registry}/${spelling.replace("/", "%2f")}`, isOptional);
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

  async function downloadFrom(registry: string, exact: Requirement, file: string): Promise<void> {
    const { version } = exact;
    // The listing only adds a checksum and an address, and registries fail to give it for large packages.
    let unlistable: FetchError | undefined;
    const { versions } = await listingOf(registry, exact.id, true).catch((error: unknown): Listing => {
      if (!(error instanceof FetchError)) throw error;
      unlistable = error;
      return { versions: {} };
    });
    const release = Object.hasOwn(versions, version) ? versions[version] : undefined;
    const listed = textsAt(release, "dist.tarball").filter((url) => URL.canParse(url, `${registry}/`));
    const urls = new Set([
      ...listed.map((url) => new URL(url, `${registry}/`).href),
      ...spellingsOf(exact.id).flatMap((id) => [
        `${registry}/${id}/${version}`,
        ...(release ? [] : [`${registry}/${id}/-/${id}-${version}.tgz`]),
      ]),
    ]);
    try {
      await firstOf([...urls], (url) => http.download(url, file, () => faultOf(file, release)));
    } catch (error) {
      const isAbsent = error instanceof FetchError && error.kind === "absent" && !release;
      throw isAbsent ? (unlistable ?? absent(registry, exact, versions)) : error;
    }
  }

  return {
    http,
    download: (exact, file) => firstOf(registries, (registry) => downloadFrom(registry, exact, file)),
    resolveVersion: (requirement) =>
      firstOf(registries, async (registry) => {
        const listing = await listingOf(registry, requirement.id);
        const version = chooseVersion(requirement.version, listing);
        if (!version) throw absent(registry, requirement, listing.versions);
        return version;
      }),
    async listedVersions(id) {
      const versions: string[] = [];
      for (const registry of registries) versions.push(...listedIn(await listingOf(registry, id)));
      return [...new Set(versions)];
    },
    async downloadBuild(requirement, file) {
      const paths = buildServer ? buildPaths(await getJson(`${buildServer}/qas.json`), requirement) : [];
      if (paths.length === 0) throw new FetchError(`no build server has ${labelOf(requirement)}`, "absent");
      await firstOf(paths, (path) => http.download(`${buildServer}/${path}`, file, faultOf));
    },
  };
}

/** Ids belong in lower case, but a private registry may know a package only as its authors spelled it. */
function spellingsOf(id: string): string[] {
  return [...new Set([id.toLowerCase(), id])];
}

/** A withdrawn version is marked `unlisted`, with a text or a boolean. It is served only to those who name it. */
function isUnlisted(release: unknown): boolean {
  return isObject(release) && Boolean(release.unlisted) && !/^false$/i.test(String(release.unlisted));
}

function listedIn({ versions }: Listing): string[] {
  return Object.keys(versions).filter((version) => !isUnlisted(versions[version]));
}

/** A registry may tag whatever was published last as `latest`, so the tag decides only among releases. */
function chooseVersion(wanted: string, listing: Listing): string | undefined {
  const { versions, latest } = listing;
  if (Object.hasOwn(versions, wanted)) return wanted;
  const best = bestMatch(wanted, listedIn(listing));
  if (wanted !== "latest" || latest === undefined || isUnlisted(versions[latest])) return best;
  return isPrerelease(latest) && best !== undefined && !isPrerelease(best) ? best : latest;
}

function authorizationsFor(registry: string | undefined): Map<string, string> {
  if (!registry) return new Map();
  const url = new URL(registry);
  const { IGSMITH_REGISTRY_TOKEN, FPL_REGISTRY, FPL_REGISTRY_TOKEN } = process.env;
  // FPL_REGISTRY_TOKEN is meant for FPL_REGISTRY, so no other registry gets it.
  const isSushis = FPL_REGISTRY && isHttpUrl(FPL_REGISTRY) && new URL(FPL_REGISTRY).origin === url.origin;
  const token = (IGSMITH_REGISTRY_TOKEN || (isSushis ? FPL_REGISTRY_TOKEN : undefined))?.trim();
  const authorization = token ? `Bearer ${token}` : basicAuthorization(url);
  return new Map(authorization ? [[url.origin, authorization]] : []);
}

/** The first result that succeeds. If none does, one error lists all failures, with "not found" last. */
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

async function faultOf(archive: string, release?: unknown): Promise<string | undefined> {
  const [, algorithm, digest] =
    /\b(sha(?:256|384|512))-(\S+)/.exec(textsAt(release, "dist.integrity").join(" ")) ?? [];
  const shasum = textsAt(release, "dist.shasum").find((sum) => /^[\da-f]{40}$/i.test(sum));
  const hash = createHash(algorithm ?? "sha1");
  let isArchive: boolean | undefined;
  for await (const chunk of createReadStream(archive) as AsyncIterable<Buffer>) {
    isArchive ??= isGzip(chunk);
    hash.update(chunk);
  }
  if (!isArchive) return "is not a .tgz archive";
  const matches = algorithm
    ? hash.digest("base64") === digest
    : !shasum || hash.digest("hex") === shasum.toLowerCase();
  return matches ? undefined : "does not match the registry's checksum";
}
