import { execFileSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith, typeErrors } from "../support/project.js";
import { repository } from "../support/shared.js";

it.each(["typescript", "typescript-next"] as const)("only what is declared compiles with %s", (compiler) => {
  const source = readFileSync(join(repository, "test/clients/types.ts"), "utf8");
  const app = folderWith({ "package.json": { type: "module" }, "types.ts": source });
  symlinkSync(join(repository, "node_modules"), join(app, "node_modules"), "junction");
  expect(typeErrors(app, ["types.ts"], compiler)).toBe("");
});

it("the example runs", () => {
  const output = execFileSync(process.execPath, ["--import", "tsx", "examples/client.ts"], {
    cwd: repository,
    encoding: "utf8",
  });
  expect(output).toContain("Found Levi\nFound Cohen\n");
  expect(output).toContain("404: not-found");
  expect(output).toContain("The server SHALL support the search parameter name on Patient.");
});
