import { lazy } from "../../common/lazy.js";
import { installed } from "../../installation.js";
import { bundledFolderOf } from "../../load/sources/bundled.js";
import { CONFIG_FILE, type Config, type GuideConfig } from "../config/config.js";
import { readJsonIfPresent } from "../disk/files.js";

/** igsmith's own config, from which its repository generates the bundled packages. It ships with them. */
const ownGuides = lazy(() => readJsonIfPresent<Config>(installed(CONFIG_FILE))?.guides ?? []);

/** The options with which a bundled guide is generated, unless the user's config has its own. */
export function bundledOptions(source: GuideConfig["source"]): Omit<GuideConfig, "source"> {
  const folder = typeof source === "string" && bundledFolderOf(source);
  return (folder && ownGuides().find((guide) => guide.source === `profiles/${folder}`)) || {};
}

/** What is known of the official package behind a bundled guide. */
interface Official {
  /** How many StructureDefinitions it has. */
  readonly definitions?: number;
  /** Where it is in no registry: the page that offers it. */
  readonly site?: string;
}

/** By `id@version`. */
export const OFFICIAL: Readonly<Record<string, Official>> = {
  "il.core.fhir.r4@0.18.0": { definitions: 94 },
  "hl7.fhir.us.specialty-rx@2.0.0": { definitions: 21 },
  "hl7.fhir.us.medication-rems@1.0.0": { definitions: 1 },
  "hl7.fhir.us.davinci-crd@2.0.1": { definitions: 18 },
  "hl7.fhir.us.davinci-dtr@2.0.1": { definitions: 14 },
  "hl7.fhir.us.davinci-cdex@2.1.0-snapshot": { definitions: 8 },
  "uapi@1.1.20": { site: "https://fhir.developer.gene.com/" },
};
