import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import { repository } from "../support/shared.js";

it.each([
  ["messaging", "Condition?clinical-status=active: 1 found\nCoverage: 0 found\n"],
  [
    "metrics",
    "3 submissions, 33% with an error\n1 outstanding, the oldest for 9 days\nurn:example:payers|north: 0%\nurn:example:payers|south: 50%\n",
  ],
])("runs examples/%s.ts", (name, output) => {
  const args = ["--import", "tsx", `examples/${name}.ts`];
  expect(execFileSync(process.execPath, args, { cwd: repository, encoding: "utf8" })).toBe(output);
});
