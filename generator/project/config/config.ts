import { existsSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
// As a namespace, so that the build can leave out the parts of zod that are not used.
import * as z from "zod";
import { toDotPath } from "zod/v4/core";
import { InputError } from "../../errors.js";
import { decodeText } from "../../load/formats/decode-text.js";
import { parseJson } from "../../load/formats/parse-json.js";
import { FHIR_VERSION_NAMES } from "../../versions/index.js";

export const CONFIG_FILE = "igsmith.config.json";
export const LOCK_FILE = "igsmith.lock.json";
export const DEFAULT_OUT = "fhir";
export const LAYOUTS = ["workspaces", "folder"] as const;

export type Layout = (typeof LAYOUTS)[number];

const text = z.string().min(1);

const requireValues = z
  .union([z.boolean(), z.array(text)])
  .describe(
    "Forbid extensions such as data-absent-reason to stand in for required values: in every profile, or in those listed by name, id or URL.",
  );

const fhirVersion = z.enum(FHIR_VERSION_NAMES);

const patchSchema = z.strictObject({
  definition: text.describe("The definition to correct, by name, id or URL."),
  element: text
    .describe("The id of an element in its differential. Without it, the definition itself.")
    .optional(),
  set: z
    .record(text, z.unknown())
    .refine((properties) => Object.keys(properties).length > 0, "A patch must set a property.")
    .describe("Properties that replace those of the same name. null removes one."),
});

const guideSchema = z.strictObject({
  source: z
    .union([text, z.array(text).min(1)])
    .describe(
      "id@version, a URL, a .tgz, a folder or a file; or several files that make one guide. Paths start at this file.",
    ),
  name: text.describe("The npm package's name. By default it is @<guide>/models.").optional(),
  fhirVersion: fhirVersion
    .describe("The FHIR version to read this guide as. By default it is the one that the guide states.")
    .optional(),
  include: z
    .array(text)
    .describe("Generate only these definitions, by name, id or URL, and what they need.")
    .optional(),
  includeTargets: z
    .boolean()
    .describe("Whether include also brings the profiles that references point to. By default it does.")
    .optional(),
  exclude: z.array(text).describe("Leave these definitions out, unless another one needs them.").optional(),
  requireValues: requireValues.optional(),
  examples: z
    .record(text, z.record(z.string(), z.unknown()))
    .describe("Values for example(), by profile name, id or URL, for where an invariant defeats it.")
    .optional(),
  patches: z
    .array(patchSchema)
    .describe("Corrections to the guide's definitions, applied in order.")
    .optional(),
});

export const configSchema = z
  .strictObject({
    $schema: z.string().optional(),
    version: z.literal(1).describe("The version of this file's format.").optional(),
    out: text.describe(`The folder for the workspaces. By default it is "${DEFAULT_OUT}".`).optional(),
    layout: z
      .enum(LAYOUTS)
      .describe(
        '"workspaces", the default, writes npm packages. "folder" writes plain TypeScript with relative imports.',
      )
      .optional(),
    baseResources: z
      .union([z.literal("all"), z.array(text)])
      .describe(
        'The resources of base FHIR that get types and builders, besides those that the guides use. By default it is "all". validate checks every resource either way.',
      )
      .optional(),
    siblings: z
      .enum(["local", "versions"])
      .describe(
        'How generated packages depend on one another. "local", the default, never asks a registry. "versions" is for publishing each of them.',
      )
      .optional(),
    fhirVersion: fhirVersion
      .describe("The FHIR version of instances, and of the guides that state none. By default it is R4.")
      .optional(),
    guides: z.array(guideSchema).describe("One npm workspace is generated for each."),
    packagesDirs: z
      .array(text)
      .describe("Folders of FHIR packages, packed or not, that serve dependencies.")
      .optional(),
    registry: text.describe("The URL of a FHIR package registry.").optional(),
    terminology: text
      .describe("The FHIR base URL of a terminology server, which expands what cannot be expanded offline.")
      .optional(),
    offline: z.boolean().describe("Never use the network.").optional(),
    requireValues: requireValues.optional(),
  })
  .meta({ title: "igsmith configuration" });

export type GuideConfig = z.infer<typeof guideSchema>;
export type Config = z.infer<typeof configSchema>;

export interface ConfigFile {
  readonly file: string;
  /** Where its paths start. */
  readonly directory: string;
  readonly config: Config;
}

/** Reads the config that `file` names, or else the one in `cwd`. Undefined if none is named and none is there. */
export function readConfig(cwd: string, file?: string): ConfigFile | undefined {
  const name = file ?? CONFIG_FILE;
  const path = resolve(cwd, name);
  if (!existsSync(path)) {
    if (file === undefined) return undefined;
    throw new InputError("There is no such config file. `igsmith init` writes one.", { file });
  }
  const json = parseJson({ text: decodeText(readFileSync(path), name), name });
  return { file: path, directory: dirname(path), config: checkConfig(json, name) };
}

export function checkConfig(json: unknown, file?: string): Config {
  const version = (json as { version?: unknown } | null)?.version;
  if (typeof version === "number" && version > 1) {
    throw new InputError(`The config has format version ${version}. Upgrade igsmith to read it.`, { file });
  }
  const result = configSchema.safeParse(json);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw new InputError(issue?.message ?? "Not a valid config.", {
    file,
    element: issue && toDotPath(issue.path),
  });
}
