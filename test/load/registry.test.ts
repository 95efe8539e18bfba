import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { readLock, serializeLock } from "../../generator/load/index.js";
import {
  app,
  archiveOf,
  folder,
  guide,
  isolateEnvironment,
  labels,
  load,
  profile,
  project,
  serve,
  startRegistry,
  tgz,
  under,
  urlIn,
  write,
} from "./fixtures.js";

isolateEnvironment();

const base = guide("base");
const changed = guide("base", { resources: [profile(urlIn("base", "other"))] });
const isDownload = (request: { url?: string }) => request.url === "/acme.base/1.0.0";
const cached = (root: string) =>
  existsSync(join(root, ".cache"))
    ? readdirSync(join(root, ".cache")).filter((name) => name !== ".igsmith")
    : [];
const fetchBase = (registry: string, root = folder()) => load(root, ["acme.base@1.0.0"], { registry });

describe("registry", () => {
  it.each([
    ["acme.base@1.2.9", "1.2.9"],
    ["acme.base#1.2.9", "1.2.9"],
    ["acme.base@1.2.x", "1.2.10"],
    ["acme.base@latest", "2.0.0"],
    ["acme.base", "2.0.0"],
    ["acme.base@current", "2.0.0"],
  ])("resolves %s", async (source, version) => {
    const { url } = await startRegistry(
      ["1.2.10", "1.2.9", "3.0.0", "2.0.0"].map((one) => guide(`base@${one}`)),
    );
    expect((await load(folder(), [source], { registry: url })).guideOf(source).version).toBe(version);
  });

  it("fills the standard cache, and then needs no network", async () => {
    const registry = await startRegistry([base]);
    const home = folder();
    for (const name of ["HOME", "USERPROFILE"]) vi.stubEnv(name, home);
    const progress: string[] = [];
    const options = {
      registry: registry.url,
      cacheDir: undefined,
      onProgress: (message: string) => progress.push(message),
    };
    const locks = [];
    for (let run = 0; run < 3; run++) locks.push((await load(home, ["acme.base@1.0.0"], options)).lock);
    const unpacked = join(home, ".fhir/packages/acme.base#1.0.0/package");
    expect(readdirSync(unpacked).sort()).toEqual([".index.json", "0.json", "package.json"]);
    expect(JSON.parse(readFileSync(join(unpacked, ".index.json"), "utf8")).files).toMatchObject([
      { filename: "0.json", url: urlIn("base") },
    ]);
    expect([registry.requests.length, progress]).toEqual([2, ["Fetching acme.base@1.0.0"]]);
    expect(locks).toEqual([locks[0], locks[0], locks[0]]);

    const urls = async () =>
      (await load(home, ["acme.base"], { cacheDir: undefined })).guides[0]!.list("StructureDefinition").map(
        ({ resource }) => resource.url,
      );
    expect(await urls()).toEqual([urlIn("base")]);
    write(unpacked, changed.files);
    expect(await urls()).toEqual([urlIn("base", "other")]);
  });

  it("serves runs that share a cache at once, and one whose cache cannot be written", async () => {
    const { url } = await startRegistry([base]);
    const root = folder();
    const libraries = await Promise.all([1, 2, 3].map(() => fetchBase(url, root)));
    expect([libraries.flatMap(({ warnings }) => warnings), cached(root)]).toEqual([[], ["acme.base#1.0.0"]]);
    const { guides, warnings } = await fetchBase(url, folder({ ".cache": "a file" }));
    expect([guides.length, warnings]).toEqual([1, [expect.stringContaining("could not be saved")]]);
  });

  it("asks nothing when offline", async () => {
    const registry = await startRegistry([base]);
    for (const source of ["acme.base@1.0.0", "acme.base@current", `${registry.url}/acme.base/1.0.0`]) {
      await expect(load(folder(), [source], { registry: registry.url, offline: true })).rejects.toThrow(
        "--offline",
      );
    }
    expect(registry.requests).toEqual([]);
  });

  it("says what is not there, and never swaps a source's version", async () => {
    const { url } = await startRegistry([base]);
    await expect(load(folder(), ["acme.none@1.0.0"], { registry: url })).rejects.toThrow(
      "has no package acme.none (404)",
    );
    const options = { registry: url, packagesDirs: ["packages"] };
    await expect(load(project(base, base), ["acme.base@2.0.0"], options)).rejects.toThrow(
      "(it has 1.0.0). Versions at hand: 1.0.0",
    );
    await expect(load(folder(), [], { registry: "ftp://x" })).rejects.toThrow("http or https");
  });

  it.each(["/acme.base/1.0.0", "/acme.base/-/acme.base-1.0.0.tgz"])(
    "downloads %s from a server with no listings",
    async (path) => {
      const { url } = await serve((request, response) =>
        request.url === path ? response.end(archiveOf(base)) : response.writeHead(404).end(),
      );
      vi.stubEnv("FPL_REGISTRY", `${url}/`);
      expect((await load(folder(), ["acme.base@1.0.0"], { offline: false })).guides).toHaveLength(1);
    },
  );

  const faults: [string, (response: any) => void, string][] = [
    ["a 503", (response) => response.writeHead(503).end(), "answered 503"],
    ["a 429", (response) => response.writeHead(429, { "retry-after": "0" }).end(), "answered 429"],
    [
      "a cut-off download",
      (response) =>
        response.writeHead(200, { "content-length": 9999 }).write("abc", () => response.destroy()),
      "was cut off",
    ],
    ["a wrong checksum", (response) => response.end(archiveOf(changed)), "checksum"],
    ["a web page", (response) => response.end("<html>"), "is not a .tgz"],
    ["silence", () => undefined, "timed out"],
    ["a stalled body", (response) => response.writeHead(200).write("abc"), "timed out"],
  ];

  it.each(faults)("retries after %s, and names it if it lasts", async (_, answer, message) => {
    if (message === "timed out") vi.stubEnv("IGSMITH_TIMEOUT_MS", "1500");
    let failures = 1;
    const { url } = await startRegistry(
      [base],
      (request, response) => isDownload(request) && failures-- > 0 && (answer(response), true),
    );
    expect((await fetchBase(url)).guides).toHaveLength(1);
    failures = Infinity;
    const root = folder();
    await expect(fetchBase(url, root)).rejects.toThrow(message);
    expect(cached(root)).toEqual([]);
  });

  const needsThree = app(
    { "acme.a": "1.0.0", "acme.b": "1.0.0", "acme.c": "1.0.0" },
    ...["a", "b", "c"].map((name) => urlIn(name)),
  );

  it("gives up on a silent registry once a run, with a warning for each dependency", async () => {
    vi.stubEnv("IGSMITH_TIMEOUT_MS", "500");
    const server = await serve(() => undefined);
    const { warnings } = await load(project(needsThree), ["app"], { registry: server.url });
    expect(warnings).toEqual(Array(3).fill(expect.stringContaining("timed out")));
    expect(server.paths().filter((path) => !/^\/acme\.a\b/.test(path))).toEqual([]);
  });

  it("warns of a registry that cannot be reached", async () => {
    const server = await serve(() => undefined);
    const root = project(needsThree);
    await server.close();
    const { warnings } = await load(root, ["app"], { registry: server.url });
    expect(warnings).toEqual(Array(3).fill(expect.stringContaining("cannot be reached (ECONNREFUSED)")));
  });

  it.each([
    [tgz({ ...under("package", base.files), "package/../../../x.json": "{}" }), "points outside"],
    [archiveOf(guide("other")), "sent acme.other@1.0.0"],
    [tgz({ "package/a.json": "{}" }), "no FHIR package.json"],
  ])("keeps bad archive %# out of the cache", async (archive, message) => {
    const { url } = await serve((request, response) =>
      isDownload(request) ? response.end(archive) : response.writeHead(404).end(),
    );
    const root = folder();
    await expect(fetchBase(url, root)).rejects.toThrow(message);
    expect(readdirSync(root, { recursive: true })).toEqual([".cache"]);
  });

  it("does not request a dependency whose version is a path", async () => {
    const registry = await startRegistry([base]);
    const { warnings } = await load(project(app({ "acme.base": "../../x" }, urlIn("base"))), ["app"], {
      registry: registry.url,
    });
    expect([warnings, registry.requests]).toEqual([[expect.stringContaining("not a valid package id")], []]);
  });

  it("sends the token to the registry's origin alone", async () => {
    const storage = await serve((_, response) => response.end(archiveOf(base)));
    const registry = await startRegistry([base], (request, response) => {
      if (request.headers.authorization !== "Bearer sesame") return Boolean(response.writeHead(401).end());
      return isDownload(request) && Boolean(response.writeHead(302, { location: `${storage.url}/x` }).end());
    });
    vi.stubEnv("FPL_REGISTRY", storage.url);
    vi.stubEnv("FPL_REGISTRY_TOKEN", "sesame");
    await expect(fetchBase(registry.url)).rejects.toThrow(/401.*IGSMITH_REGISTRY_TOKEN/);
    vi.stubEnv("IGSMITH_REGISTRY_TOKEN", "sesame");
    await load(folder(), ["acme.base@1.0.0", `${storage.url}/y`], { registry: registry.url });
    expect(storage.requests.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined]);
  });

  it("honours HTTP_PROXY and NO_PROXY", async () => {
    const [registry, proxy] = [
      await startRegistry([base]),
      await serve((_, response) => response.end(archiveOf(base))),
    ];
    vi.stubEnv("HTTP_PROXY", proxy.url);
    await fetchBase(registry.url);
    expect([registry.requests.length, proxy.paths()[0]]).toEqual([0, `${registry.url}/acme.base`]);
    vi.stubEnv("NO_PROXY", "127.0.0.1");
    await fetchBase(registry.url);
    expect(registry.requests).toHaveLength(2);
  });
});

describe("URLs", () => {
  it("reads an archive, a guide's site and one definition, and keeps secrets out of the lock", async () => {
    const bodies: Record<string, Buffer | string> = {
      "/ig/package.tgz": archiveOf(base),
      "/ig/index.html": "<!DOCTYPE html>",
      "/a": JSON.stringify(profile(urlIn("one"))),
    };
    const server = await serve((request, response) => response.end(bodies[request.url!.replace(/\?.*/, "")]));
    const sources = [
      `${server.url.replace("//", "//me:secret@")}/ig/package.tgz?key=secret`,
      `${server.url}/ig/index.html`,
      `${server.url}/a`,
    ];
    const root = folder();
    const { guides, lock } = await load(root, sources, { offline: false });
    expect(labels(guides)).toEqual(["acme.base@1.0.0", "acme.test.one@0.0.0"]);
    expect(serializeLock(lock)).not.toContain("secret");
    expect(
      server.requests.filter(({ headers }) => headers.authorization === `Basic ${btoa("me:secret")}`),
    ).toHaveLength(1);
    expect((await load(root, sources, { lock })).lock).toEqual(lock);

    bodies["/ig/package.tgz"] = archiveOf(changed);
    await expect(load(root, sources, { lock, offline: false })).rejects.toThrow("To accept the change");
  });
});

describe("lock", () => {
  it.each(["1.0.x", "latest", "current"])(
    "holds %s to its version, with or without the cache or the network",
    async (range) => {
      const releases = [base];
      const { url } = await startRegistry(releases);
      const root = project(app({ "acme.base": range }, urlIn("base")));
      const { lock } = await load(root, ["app"], { registry: url });
      expect(lock.packages[1]).toEqual({
        id: "acme.base",
        version: "1.0.0",
        hash: expect.stringMatching(/^sha256-/),
        requested: [range],
      });
      releases.push(guide("base@1.0.1"));
      expect((await load(root, ["app"], { registry: url })).packages[1]!.version).toBe("1.0.1");
      expect((await load(root, ["app"], { registry: url, lock })).lock).toEqual(lock);
      rmSync(join(root, ".cache"), { recursive: true });
      expect((await load(root, ["app"], { lock })).lock).toEqual(lock);
      expect((await load(root, ["app"], { registry: url, lock })).lock).toEqual(lock);
    },
  );

  it("takes current from the build server, and holds it", async () => {
    let build = guide("base@2.0.0-cibuild");
    const builds = ["main", "topic"].map((branch) => ({
      "package-id": "acme.base",
      repo: `o/r/branches/${branch}/qa.json`,
    }));
    const server = await serve((request, response) => {
      if (request.url === "/qas.json") return response.end(JSON.stringify(builds));
      return request.url === "/o/r/branches/main/package.tgz"
        ? response.end(archiveOf(build))
        : response.writeHead(404).end();
    });
    vi.stubEnv("IGSMITH_BUILD_SERVER", server.url);
    const root = folder();
    const run = (cwd: string, lock?: any) => load(cwd, ["acme.base@current"], { registry: server.url, lock });
    const { lock } = await run(root);
    expect([labels(lock.packages), cached(root)]).toEqual([
      ["acme.base@2.0.0-cibuild"],
      ["acme.base#current"],
    ]);
    expect((await run(folder(), lock)).lock).toEqual(lock);
    build = guide("base@2.1.0-cibuild");
    expect((await run(root, lock)).lock).toEqual(lock);
    await expect(run(folder(), lock)).rejects.toThrow("the build is now 2.1.0-cibuild");
    expect(labels((await run(root)).guides)).toEqual(["acme.base@2.1.0-cibuild"]);
  });

  it("refuses a package that changed in the registry or the cache", async () => {
    const releases = [base];
    const { url } = await startRegistry(releases);
    const [first, second] = [folder(), folder()];
    const { lock } = await fetchBase(url, first);
    releases[0] = changed;
    write(first, under(".cache/acme.base#1.0.0/package", changed.files));
    for (const root of [first, second]) {
      await expect(load(root, ["acme.base@1.0.0"], { registry: url, lock })).rejects.toThrow(
        "remove the entry for acme.base",
      );
    }
    expect(cached(second)).toEqual([]);
  });

  it("lets local files change, holds a range among them, and names no path", async () => {
    const root = project(app({ "acme.base": "1.0.x" }, urlIn("base")), base);
    const options = { packagesDirs: ["packages"] };
    const { lock } = await load(root, [join(root, "app")], options);
    expect(serializeLock(lock)).not.toMatch(/igsmith load|\.tgz/);
    write(root, { "app/more.json": profile("urn:more"), "packages/new.tgz": archiveOf(guide("base@1.0.1")) });
    const next = await load(root, ["app"], { ...options, lock });
    expect(labels(next.packages)).toEqual(["acme.app@1.0.0", "acme.base@1.0.0"]);
    expect(next.lock.packages[0]!.hash).not.toBe(lock.packages[0]!.hash);
    expect(readLock(join(write(root, { lock: serializeLock(lock) }), "lock"))).toEqual(lock);
  });

  it("tells a missing lock from a damaged or newer one", () => {
    const root = folder({
      conflict: "{\n<<<<<<<",
      newer: { version: 2 },
      other: { version: 1, packages: [{}] },
    });
    expect(readLock(join(root, "none"))).toBeUndefined();
    expect(() => readLock(join(root, "conflict"))).toThrow("conflict:2:1: Invalid JSON");
    expect(() => readLock(join(root, "newer"))).toThrow("Upgrade igsmith");
    expect(() => readLock(join(root, "other"))).toThrow("Not an igsmith lock");
  });
});
