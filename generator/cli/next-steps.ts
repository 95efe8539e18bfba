// What `add` tells the user once it has succeeded.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { jsonc } from "../common/deferred-imports.js";
import type { Added } from "../project/add.js";
import { igsmithCommand, installCommand } from "../project/app/find-app.js";
import { OFFICIAL } from "../project/bundled/bundled-guides.js";
import { pathFrom, readIfPresent } from "../project/disk/files.js";

export function nextSteps(added: Added): string[] {
  const { app, workspace, generated, layout } = added;
  const path = pathFrom(app.directory, join(generated.out, workspace.folder, "index.js"));
  const isInSource = layout === "folder" && path.startsWith("src/");
  const relative = isInSource ? path.slice("src/".length) : path;
  const specifier =
    layout === "workspaces" ? workspace.name : relative.startsWith("../") ? relative : `./${relative}`;
  return [
    ...bundledNote(added),
    ...ignoredNote(added),
    ...compiledNote(added),
    "",
    "Next, install:",
    `  ${installCommand(app.manager)}`,
    `Then import${isInSource ? ", in a file in src/" : ""}:`,
    `  import { ${workspace.sample ?? "validate"} } from "${specifier}";`,
  ];
}

function bundledNote({
  app,
  workspace: { name, guide = "", folder },
  generated,
  bundledDefinitions,
}: Added): string[] {
  if (bundledDefinitions === undefined) return [];
  const { definitions, site } = OFFICIAL[guide] ?? {};
  const share = definitions ? `${bundledDefinitions} of its ${definitions}` : `${bundledDefinitions} of its`;
  const readme = pathFrom(app.directory, join(generated.out, folder, "README.md"));
  return [
    "",
    `igsmith's copy of ${guide} is no official publication. It has ${share} profiles, extensions and logical models: see ${readme}.`,
    site
      ? `To move to the official package, download it from ${site} and run:`
      : "To move to the official package:",
    `  ${igsmithCommand(app.manager)} upgrade ${name} ${site ? "package.tgz" : guide}`,
  ];
}

/** Many a .gitignore has `dist`, and the gap would show only in a clone. */
function ignoredNote({ app, workspace, generated, layout }: Added): string[] {
  const folder = join(generated.out, workspace.folder);
  const entry = join(folder, layout === "folder" ? "index.ts" : "dist/generated/index.js");
  if (spawnSync("git", ["check-ignore", "--quiet", entry], { cwd: app.directory }).status !== 0) return [];
  return [
    "",
    `Git ignores ${pathFrom(app.directory, entry)}, so a clone must run \`${igsmithCommand(app.manager)} generate\` before it can import it.`,
  ];
}

/** A tsconfig.json that lists nothing takes in every file below it, and so all of the workspaces' sources and types. */
function compiledNote({ app, generated, layout }: Added): string[] {
  const out = pathFrom(app.directory, generated.out);
  const text = readIfPresent(join(app.directory, "tsconfig.json"))?.toString("utf8");
  if (text === undefined || layout === "folder" || out.startsWith("..")) return [];
  const settings = Object.keys((jsonc().parse(text) as object | undefined) ?? {});
  if (["include", "files", "exclude", "extends"].some((key) => settings.includes(key))) return [];
  return [
    "",
    `tsconfig.json takes in all of ${out}/, which slows tsc and ts-jest by seconds. Add "exclude": ["node_modules", "${out}"] to it.`,
  ];
}
