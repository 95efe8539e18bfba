import { dirname, join, relative, sep } from "node:path";
import { textsAt } from "../../common/json.js";
import type { Statement } from "../cores/choose-version.js";
import { versionsAmong } from "../fhir-version.js";
import { listFolder, readBytes, type SourceFile, statOf } from "../files.js";
import { decodeText } from "../formats/decode-text.js";
import type { NamedText } from "../formats/syntax-error.js";
import { isResourceFile } from "../sources/definitions.js";
import { looseIdOf } from "../sources/loose-manifest.js";

const CONFIG_NAMES = ["sushi-config.yaml", "sushi-config.yml"];

/** FHIR Shorthand to compile as one guide. */
export interface FshProject {
  /** Names it in messages. */
  readonly name: string;
  readonly folder: string;
  /** Undefined for .fsh files outside any SUSHI project. */
  readonly config: NamedText | undefined;
  readonly texts: readonly NamedText[];
  /** The JSON and XML files that sit with it. */
  readonly files: readonly SourceFile[];
}

export function isFsh(path: string): boolean {
  return /\.fsh$/i.test(path);
}

function configIn(folder: string): string | undefined {
  return CONFIG_NAMES.find((name) => statOf(join(folder, name))?.isFile());
}

/** The SUSHI project that this path is, or whose configuration or input/fsh folder it is part of. */
export function projectFolderOf(path: string): string | undefined {
  if (configIn(path)) return path;
  const inside = `${path}${sep}`.lastIndexOf(`${sep}input${sep}fsh${sep}`);
  const isConfig = CONFIG_NAMES.some((name) => path === join(dirname(path), name));
  const folder = isConfig ? dirname(path) : inside >= 0 ? path.slice(0, inside) : undefined;
  return folder !== undefined && configIn(folder) ? folder : undefined;
}

/** Reads what SUSHI reads of a project, and so nothing that an earlier build left there. */
export function readProject(folder: string, cwd: string): FshProject {
  const name = relative(cwd, folder) || ".";
  const configName = configIn(folder) ?? "";
  const shown = join(name, configName);
  const config = { name: shown, text: decodeText(readBytes(join(folder, configName), shown), shown) };
  const files = listFolder(folder, name, /^(fsh-generated|output|temp|template|input-cache)$/);
  return fshProject(
    { name, folder, config },
    files.filter(({ path }) => !isFsh(path) || path.startsWith("input/fsh/")),
  );
}

export function fshProject(
  about: Pick<FshProject, "name" | "folder" | "config">,
  files: readonly SourceFile[],
): FshProject {
  const texts = files
    .filter(({ path }) => isFsh(path))
    .map((file) => ({ name: file.name, text: decodeText(file.read(), file.name) }));
  return { ...about, texts, files: files.filter(({ path }) => isResourceFile(path)) };
}

/** What a project's configuration says of its FHIR version. SUSHI reports what is wrong with that file. */
export async function statementOfProject({ config }: FshProject): Promise<Omit<Statement, "name">> {
  const { parseDocument } = await import("yaml");
  const document = parseDocument(config?.text ?? "", { schema: "failsafe" });
  const stated: unknown = document.errors.length === 0 ? document.toJS() : undefined;
  const [id] = [
    ...["packageId", "id"].flatMap((key) => textsAt(stated, key)),
    ...textsAt(stated, "canonical").map(looseIdOf),
  ];
  return { id, versions: versionsAmong(textsAt(stated, "fhirVersion")), isFirm: config !== undefined };
}

/** Puts each project after the others that its configuration names, as SUSHI needs their snapshots. */
export function inDependencyOrder(projects: readonly FshProject[]): FshProject[] {
  const ordered: FshProject[] = [];
  const visited = new Set<FshProject>();
  function visit(project: FshProject): void {
    if (visited.has(project)) return;
    visited.add(project);
    for (const other of projects) {
      const id =
        /^packageId:\s*["']?([\w.-]+)/m.exec(other.config?.text ?? "") ??
        /^id:\s*["']?([\w.-]+)/m.exec(other.config?.text ?? "");
      if (id && project.config?.text.toLowerCase().includes(`${id[1]}:`.toLowerCase())) visit(other);
    }
    ordered.push(project);
  }
  projects.forEach(visit);
  return ordered;
}
