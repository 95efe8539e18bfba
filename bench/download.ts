import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createReadStream, rmSync, statSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { create } from "tar";
import { emptyFolder, fileUrl, repository, runNode, shown, write, type Row } from "./measure.js";

/** About what us.nlm.vsac holds. */
const FILES = 17_000;
const CONCEPTS_A_FILE = 24;
const TARGET_MB = 250;

/** Random displays barely compress, so the archive is nearly as large as its content: the harder case. */
function valueSet(index: number): string {
  const concept = Array.from({ length: CONCEPTS_A_FILE }, (_, code) => ({
    code: String(code),
    display: randomBytes(960).toString("base64"),
  }));
  const compose = { include: [{ system: "http://example.org/codes", concept }] };
  return JSON.stringify({ resourceType: "ValueSet", url: `http://example.org/ValueSet/${index}`, compose });
}

export async function downloadRows(): Promise<Row[]> {
  const folder = emptyFolder("download");
  const manifest = { name: "example.large", version: "1.0.0", fhirVersions: ["4.0.1"] };
  write(join(folder, "package", "package.json"), JSON.stringify(manifest));
  for (let index = 0; index < FILES; index++)
    write(join(folder, "package", `ValueSet-${index}.json`), valueSet(index));
  const archive = join(folder, "package.tgz");
  create({ file: archive, cwd: folder, gzip: { level: 1 }, sync: true }, ["package"]);
  rmSync(join(folder, "package"), { recursive: true });

  const server = createServer((request, response) => {
    if (request.url === "/example.large/1.0.0") createReadStream(archive).pipe(response);
    else response.writeHead(404).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  try {
    const options = {
      sources: ["example.large@1.0.0"],
      registry: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    };
    const script = write(
      join(folder, "load.mjs"),
      `import { loadLibrary } from "${fileUrl(repository, "dist", "generator", "load", "index.js")}";
await loadLibrary(${JSON.stringify(options)});`,
    );
    const cost = await runNode([script], { home: join(folder, "home") });
    const megabytes = (statSync(archive).size / 1e6).toFixed(0);
    return [
      {
        measure: `Download, unpack and index a package of ${megabytes} MB and ${FILES.toLocaleString("en")} files`,
        igsmith: shown(cost),
        peer: "",
        target: `${TARGET_MB} MB`,
        met: cost.megabytes < TARGET_MB,
      },
    ];
  } finally {
    server.close();
    rmSync(folder, { recursive: true });
  }
}
