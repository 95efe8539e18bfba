import { exec } from "node:child_process";
import { readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, inject } from "vitest";
import { folderWith, typeErrors, writeFiles } from "../test/support/project.js";
import { repository } from "../test/support/shared.js";

export type Manager = "npm" | "pnpm" | "yarn-classic" | "yarn";

/** Runs a command in a user's shell, with that package manager on the path, and gives its standard output. */
export function sh(command: string, cwd: string, manager: Manager = "npm"): Promise<string> {
  const inherited = Object.entries(process.env).filter(
    ([name]) =>
      !/^(npm_(config_(user_agent|local_prefix)|package|lifecycle|command|exec)|CI$|NODE_ENV$)/.test(name),
  );
  const env = {
    ...Object.fromEntries(inherited),
    PATH: [join(inject("tools"), manager), process.env.PATH].join(delimiter),
    npm_config_audit: "false",
    npm_config_fund: "false",
    npm_config_prefer_offline: "true",
    ...(manager === "yarn" && { YARN_ENABLE_TELEMETRY: "0", YARN_ENABLE_IMMUTABLE_INSTALLS: "0" }),
  };
  return new Promise((resolve, reject) =>
    exec(command, { cwd, env, maxBuffer: 2 ** 26 }, (error, stdout, stderr) =>
      error ? reject(new Error(`${command}\n${stdout}${stderr}`)) : resolve(stdout),
    ),
  );
}

export const COMMANDS = {
  npm: { addDev: "npm install --save-dev", igsmith: "npx igsmith", node: "node" },
  pnpm: { addDev: "pnpm add --save-dev", igsmith: "pnpm igsmith", node: "node" },
  "yarn-classic": { addDev: "yarn add --dev", igsmith: "yarn --silent igsmith", node: "node" },
  yarn: { addDev: "yarn add --dev", igsmith: "yarn igsmith", node: "yarn node" },
};

/** An empty app with igsmith's tarball installed. */
export async function appWithIgsmith(manager: Manager = "npm", files = {}): Promise<string> {
  const app = folderWith({ "package.json": { name: "app", version: "1.0.0", type: "module" }, ...files });
  await sh(`${COMMANDS[manager].addDev} igsmith@file:${inject("tarball")}`, app, manager);
  return app;
}

export const ADD_PATIENT = "add @il-core/models --include ILCorePatient";

/** The two things that `add` tells the user to do. */
export function stepsIn(output: string): { install: string; statement: string } {
  const [, install, statement] = /Next, install:\n {2}(.*)\nThen import.*\n {2}(.*)\n/.exec(output) ?? [];
  expect(statement, output).toBeDefined();
  return { install: install!, statement: statement! };
}

/** A program that is both TypeScript and JavaScript. It follows an import of ILCorePatient and validate. */
export const PROGRAM = `
const patient = ILCorePatient.builder()
  .setIdentifierIlId({ value: "000000018" })
  .addName({ family: "Levi", given: ["Noa"] })
  .setGender("female")
  .setBirthDate("1980")
  .build();
export function incomplete() {
  // @ts-expect-error: the required elements are missing
  return ILCorePatient.builder().build();
}
const specimens = ["available", "lost"].map((status) => validate({ resourceType: "Specimen", status }).valid);
console.log(ILCorePatient.is(patient), ...specimens);
`;
export const PRINTED = "true true false\n";

/** Type-checks and runs a program that starts with the import that `add` has printed. */
export async function expectToWork(app: string, statement: string, manager: Manager): Promise<void> {
  const code = `${statement.replace("{ ILCorePatient }", "{ ILCorePatient, validate }")}${PROGRAM}`;
  writeFiles(app, { "main.mts": code, "main.mjs": code });
  if (manager === "yarn") {
    // Under Plug'n'Play, only a compiler that Yarn has installed finds packages.
    await sh("yarn add --dev typescript@5.9.3", app, manager);
    await sh("yarn tsc --noEmit --strict --module nodenext --skipLibCheck main.mts", app, manager);
  } else expect(typeErrors(app, ["main.mts"])).toBe("");
  expect(await sh(`${COMMANDS[manager].node} main.mjs`, app, manager)).toBe(PRINTED);
}

export const COMMIT =
  "git init -q && git add -A && git -c user.name=Test -c user.email=test@example.org commit -qm Start";

/** The first code block in that language below a heading of docs/getting-started.md. */
export function blockUnder(heading: string, language: string): string {
  const page = readFileSync(join(repository, "docs/getting-started.md"), "utf8");
  const [, code] =
    new RegExp(`^#+ ${heading}\\n[^]*?^\`\`\`${language}\\n([^]*?)^\`\`\``, "m").exec(page) ?? [];
  expect(code, `${language} under "${heading}"`).toBeDefined();
  return code!;
}
