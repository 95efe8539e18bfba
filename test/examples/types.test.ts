import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, it } from "vitest";
import { repository } from "../support/shared.js";

it("type-checks the examples strictly, and a profile as a Standard Schema", () => {
  const tsc = join(repository, "node_modules/typescript-next/bin/tsc");
  const { stdout, status } = spawnSync(process.execPath, [tsc, "-p", import.meta.dirname], {
    encoding: "utf8",
  });
  expect({ stdout, status }).toEqual({ stdout: "", status: 0 });
});
