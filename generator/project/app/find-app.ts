import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../../errors.js";
import { pathFrom, readIfPresent, readJsonIfPresent } from "../disk/files.js";
import { includes, PNPM_WORKSPACE, pnpmPatterns, workspacePatterns } from "./workspace-list.js";

export type PackageManager = "npm" | "pnpm" | "yarn-classic" | "yarn";

/** The npm package that uses the generated code. */
export interface App {
  readonly directory: string;
  /** The root of the monorepo that it is part of, or else its own folder. */
  readonly root: string;
  readonly manager: PackageManager;
}

function ancestorsOf(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...ancestorsOf(dirname(folder))];
}

/** A broken file somewhere above is no reason not to generate. It is reported when igsmith must edit it. */
function unlessBroken<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The app that a folder lies in. Where no package.json is above it, the folder itself stands for one. */
export function appAround(folder: string): App {
  return appAt(ancestorsOf(folder).find((other) => existsSync(join(other, "package.json"))) ?? folder);
}

export function appAt(directory: string): App {
  const root =
    ancestorsOf(directory).find((other) =>
      other === directory
        ? unlessBroken(() => pnpmPatterns(other))?.length
        : includes(unlessBroken(() => workspacePatterns(other)) ?? [], pathFrom(other, directory)),
    ) ?? directory;
  return { directory, root, manager: managerIn(root) };
}

/** By what the project says, then by its files, and in a new project by what has started igsmith. */
function managerIn(root: string): PackageManager {
  const has = (name: string): boolean => existsSync(join(root, name));
  const manifest = unlessBroken(() =>
    readJsonIfPresent<{ packageManager?: unknown } | null>(join(root, "package.json")),
  );
  const declared = managerNamed(manifest?.packageManager);
  if (declared) return declared;
  if (has("pnpm-lock.yaml") || has(PNPM_WORKSPACE)) return "pnpm";
  const yarnLock = readIfPresent(join(root, "yarn.lock"));
  if (yarnLock?.includes("# yarn lockfile v1")) return "yarn-classic";
  if (yarnLock?.includes("__metadata:") || has(".yarnrc.yml")) return "yarn";
  if (has("package-lock.json")) return "npm";
  const running = managerNamed(process.env.npm_config_user_agent);
  if (yarnLock) return running === "yarn-classic" ? running : "yarn";
  return running ?? "npm";
}

/** Reads `pnpm@10.1.0`, and a user agent such as `yarn/1.22.22 npm/? node/v20.19.0`. */
function managerNamed(text: unknown): PackageManager | undefined {
  const [, name, major] = /^(npm|pnpm|yarn)[@/](\d*)/.exec(String(text)) ?? [];
  return name === "yarn" && major === "1" ? "yarn-classic" : (name as PackageManager | undefined);
}

/** How a package depends on the workspace at `path`. None of these can be answered by a registry. */
export function localRange(manager: PackageManager, path: string): string {
  if (manager === "npm") return `file:${path}`;
  // Yarn 1 has no `workspace:`, and it copies what `file:` names, so the next `generate` would not reach the app.
  return manager === "yarn-classic" ? `link:${path}` : "workspace:^";
}

export function installCommand(manager: PackageManager): string {
  return `${manager === "yarn-classic" ? "yarn" : manager} install`;
}

/** How igsmith is started where it is a dependency of the app. */
export function igsmithCommand(manager: PackageManager): string {
  return manager === "npm" ? "npx igsmith" : manager === "pnpm" ? "pnpm igsmith" : "yarn igsmith";
}
