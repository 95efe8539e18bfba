import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { Header } from "tar";
import { afterEach, beforeEach, onTestFinished, vi } from "vitest";
import { loadLibrary, type LoadOptions } from "../../generator/load/index.js";

export const CORE = "http://hl7.org/fhir/StructureDefinition/";
export type Files = Record<string, unknown>;

/** Keeps the machine's registry, token and proxy settings out of a suite. */
export function isolateEnvironment() {
  beforeEach(() => {
    for (const name of Object.keys(process.env)) {
      if (/^(IGSMITH_(REGISTRY|BUILD|TIMEOUT)|FPL_)|_proxy$/i.test(name)) vi.stubEnv(name, undefined);
    }
  });
  afterEach(() => void vi.unstubAllEnvs());
}

export const bytesOf = (content: unknown) =>
  Buffer.isBuffer(content)
    ? content
    : Buffer.from(typeof content === "string" ? content : JSON.stringify(content));

export function write(root: string, files: Files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), bytesOf(content));
  }
  return root;
}

export function folder(files: Files = {}) {
  const root = mkdtempSync(join(tmpdir(), "igsmith load "));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  return write(root, files);
}

/** Loads in `cwd` with a cache of its own, and offline unless a registry is given. */
export const load = (cwd: string, sources: string[], options: Partial<LoadOptions> = {}) =>
  loadLibrary({ sources, cwd, cacheDir: join(cwd, ".cache"), offline: !options.registry, ...options });

export function tgz(files: Files, links: Record<string, string> = {}) {
  const entry = (fields: ConstructorParameters<typeof Header>[0], body: Buffer) => {
    const header = Buffer.alloc(512);
    new Header({ mode: 0o644, size: body.length, mtime: new Date(0), ...fields }).encode(header);
    return [header, body, Buffer.alloc(-body.length & 511)];
  };
  const blocks = [
    ...Object.entries(links).map(([path, linkpath]) =>
      entry({ path, linkpath, type: "SymbolicLink" }, Buffer.alloc(0)),
    ),
    ...Object.entries(files).map(([path, content]) => entry({ path, type: "File" }, bytesOf(content))),
  ];
  return gzipSync(Buffer.concat([...blocks.flat(), Buffer.alloc(1024)]));
}

export const under = (prefix: string, files: Files) =>
  Object.fromEntries(Object.entries(files).map(([path, content]) => [`${prefix}/${path}`, content]));

/** The URL of a definition in the package `acme.<name>`. */
export const urlIn = (name: string, id = name, kind = "StructureDefinition") =>
  `http://acme.test/${name}/${kind}/${id}`;

export const profile = (url: string, baseDefinition = `${CORE}Patient`, more: object = {}) => ({
  resourceType: "StructureDefinition",
  url,
  type: "Patient",
  derivation: "constraint",
  baseDefinition,
  differential: { element: [{ path: "Patient" }] },
  ...more,
});

export const withElements = (url: string, ...element: object[]) =>
  profile(url, undefined, { differential: { element } });

export interface Guide {
  id: string;
  version: string;
  files: Files;
}

/** The package `acme.<name>`. By default it has one profile of Patient, at `urlIn(name)`. */
export function guide(
  label: string,
  {
    dependencies = {},
    resources,
    manifest,
  }: { dependencies?: object; resources?: object[]; manifest?: object } = {},
): Guide {
  const [name, version = "1.0.0"] = label.split("@") as [string, string?];
  const id = name.includes(".") ? name : `acme.${name}`;
  const files: Files = {
    "package.json": { name: id, version, fhirVersions: ["4.0.1"], dependencies, ...manifest },
  };
  (resources ?? [profile(urlIn(name))]).forEach(
    (resource, index) => (files[`${index}.json`] = { version, ...resource }),
  );
  return { id, version, files };
}

/** The package `acme.app`, with a profile on each parent. */
export const app = (dependencies: object, ...parents: string[]) =>
  guide("app", {
    dependencies,
    resources: parents.map((parent, index) => profile(urlIn("app", `p${index}`), parent)),
  });

export const archiveOf = ({ files }: Guide) => tgz(under("package", files));

/** A working folder with `main` in app/ and the others as archives in packages/. */
export const project = (main: Guide, ...others: Guide[]) =>
  folder({
    ...under("app", main.files),
    "packages/readme.txt": "",
    ...Object.fromEntries(others.map((other, index) => [`packages/${index}.tgz`, archiveOf(other)])),
  });

export const labels = (packages: readonly { id: string; version: string }[]) =>
  packages.map(({ id, version }) => `${id}@${version}`);

type Handler = (request: IncomingMessage, response: ServerResponse) => unknown;

export async function serve(handler: Handler) {
  const requests: IncomingMessage[] = [];
  const server = createServer((request, response) => {
    requests.push(request);
    handler(request, response);
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const close = () => new Promise((resolve) => (server.close(resolve), server.closeAllConnections()));
  onTestFinished(async () => void (await close()));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, requests, close, paths: () => requests.map((request) => request.url!) };
}

/** A registry of `guides`, which a test may add to. `intercept` returns true for a request that it answers. */
export async function startRegistry(guides: Guide[], intercept: Handler = () => false) {
  const server = await serve((request, response) => {
    if (intercept(request, response) === true) return;
    const [, id, version] = new URL(request.url!, server.url).pathname.split("/");
    const releases = guides.filter((candidate) => candidate.id === id);
    const release = releases.find((candidate) => candidate.version === version);
    if (release) return response.end(archiveOf(release));
    if (version || releases.length === 0) return response.writeHead(404).end();
    const versions = releases.map((one) => {
      const shasum = createHash("sha1").update(archiveOf(one)).digest("hex");
      return [one.version, { dist: { shasum, tarball: `${server.url}/${id}/${one.version}` } }];
    });
    response.end(
      JSON.stringify({
        "dist-tags": { latest: releases.at(-1)!.version },
        versions: Object.fromEntries(versions),
      }),
    );
  });
  return { ...server, downloads: () => server.paths().filter((path) => path.split("/").length > 2) };
}
