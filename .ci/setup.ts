// Runs once for all install tests: packs igsmith, and installs the package managers that they drive.
import { execSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { TestProject } from "vitest/node";

declare module "vitest" {
  interface ProvidedContext {
    tarball: string;
    /** Has a folder for each package manager, with its command in it. */
    tools: string;
  }
}

const MANAGERS = {
  pnpm: { spec: "pnpm@12.30.1", command: "pnpm" },
  "yarn-classic": { spec: "yarn@1.22.22", command: "yarn" },
  yarn: { spec: "@yarnpkg/cli-dist@4.18.1", command: "yarn" },
};

export default function setup(project: TestProject): () => void {
  const repository = fileURLToPath(new URL("..", import.meta.url));
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "igsmith-ci-")));
  const run = (command: string, cwd: string) => execSync(command, { cwd, encoding: "utf8" }).trim();

  // Packed from a copy without the `prepare` script, which would rebuild dist/ under the other tests.
  const copy = join(folder, "igsmith");
  const { scripts, workspaces, ...manifest } = JSON.parse(
    readFileSync(join(repository, "package.json"), "utf8"),
  );
  for (const path of [...manifest.files.filter((entry: string) => !entry.startsWith("!")), "LICENSE"])
    cpSync(join(repository, path), join(copy, path), { recursive: true });
  writeFileSync(join(copy, "package.json"), JSON.stringify(manifest));
  project.provide("tarball", join(copy, run("npm pack --silent", copy)));

  const tools = join(folder, "tools");
  for (const [name, { spec, command }] of Object.entries(MANAGERS)) {
    const home = join(tools, name);
    mkdirSync(home, { recursive: true });
    writeFileSync(join(home, "package.json"), "{}");
    run(`npm install --silent --no-audit --no-fund --prefer-offline ${spec}`, home);
    symlinkSync(join(home, "node_modules/.bin", command), join(home, command));
  }
  project.provide("tools", tools);
  return () => rmSync(folder, { recursive: true, force: true });
}
