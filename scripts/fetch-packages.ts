// Unpacks the FHIR packages that the tests of R4B and R5 read into .tmp/packages/, each in a folder named by its id.
// They are not devDependencies: they take over 500 MB, and npm cannot resolve the dependencies of two of them.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { extract } from "tar";
import { installed } from "../generator/installation.js";
import PINNED from "./fhir-packages.json" with { type: "json" };

const folder = installed(".tmp", "packages");
mkdirSync(folder, { recursive: true });
for (const [id, { version, integrity }] of Object.entries(PINNED)) {
  if (existsSync(join(folder, id))) continue;
  console.log(`Fetching ${id}@${version}`);
  const staging = mkdtempSync(join(folder, ".staging-"));
  try {
    const output = execFileSync(
      "npm",
      ["pack", `${id}@${version}`, "--json", "--pack-destination", staging],
      {
        encoding: "utf8",
        maxBuffer: 1 << 26,
        shell: process.platform === "win32",
      },
    );
    const [packed] = JSON.parse(output) as { filename: string; integrity: string }[];
    if (packed?.integrity !== integrity)
      throw new Error(`${id}@${version} is not what fhir-packages.json pins.`);
    await extract({ file: join(staging, packed.filename), cwd: staging });
    renameSync(join(staging, "package"), join(folder, id));
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}
