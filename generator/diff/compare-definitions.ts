// What a definition says apart from its elements.
import { urlOf } from "../common/canonical.js";
import { without, type DefinitionRecord } from "../constraints/records.js";
import { finding, listed, type Finding } from "./changes.js";
import type { Release } from "./release.js";
import { compareText } from "./rules/wording.js";

export type Entry = readonly [key: string, record: DefinitionRecord];

export function nounOf({ kind }: DefinitionRecord): string {
  return kind === "extension" ? kind : kind === "logical" ? "logical model" : "profile";
}

export function compareDefinitions([oldKey, old]: Entry, [newKey, now]: Entry, release: Release): Finding[] {
  const findings = [...compareContexts(old, now, release), ...compareImposed(old, now)];
  const everyone = { writers: true, readers: true, api: true };
  if (old.isModifier !== now.isModifier) {
    const message = `It is ${now.isModifier ? "now" : "no longer"} a modifier extension.`;
    const list = now.isModifier ? "modifierExtension" : "extension";
    findings.push(
      finding("modifier", message, { writers: `Move it to ${list}.`, readers: `Look for it in ${list}.` }),
    );
  }
  if (!hasSameType(old, now))
    findings.push(finding("type", `It now describes ${now.type}, not ${old.type}.`, everyone));
  if (now.dependency) return findings;

  if (urlOf(oldKey) !== urlOf(newKey)) {
    // Instances name it by URL: in `meta.profile`, or as an extension's `url`.
    const message = `It now has the URL ${urlOf(newKey)}. Before, that was ${urlOf(oldKey)}.`;
    const advice = "Replace the URL in the data that you store, and wherever your code has it.";
    findings.push(finding("renamed", message, { writers: advice, readers: advice }));
  }
  const [was, is] = [old.computableName ?? old.name, now.computableName ?? now.name];
  if (old.name !== now.name) findings.push(renamedExport(old.name, oldKey === newKey));
  else if (was !== is)
    findings.push(finding("renamed", `It keeps its name as an export, though the guide now calls it ${is}.`));
  if (old.isAbstract !== now.isAbstract) {
    const message = `It is ${now.isAbstract ? "now" : "no longer"} abstract.`;
    findings.push(
      finding(
        "status",
        message,
        { api: now.isAbstract && "Use a profile that is derived from it." },
        "minor",
      ),
    );
  }
  const stated = (name: "status" | "version" | "date"): Finding[] =>
    old[name] === now[name]
      ? []
      : [
          finding(
            name === "status" ? name : "version",
            `The ${name} changes from ${old[name] ?? "none"} to ${now[name] ?? "none"}.`,
          ),
        ];
  return [
    ...findings,
    ...compareText("title", old.title, now.title),
    ...compareText("description", old.description, now.description),
    ...stated("status"),
    ...stated("version"),
    ...stated("date"),
  ];
}

/** A constraint lock keeps an export's name by its URL, so it prevents the renaming where that stays. */
export function renamedExport(earlier: string, hasSameUrl: boolean): Finding {
  const advice = hasSameUrl
    ? "A workspace's constraints.lock.json keeps old names. If you generate without it, rename your imports."
    : "Rename your imports.";
  const found = finding("renamed", `It is the new name of ${earlier}.`, { api: advice });
  return hasSameUrl ? { ...found, lockedName: earlier } : found;
}

/** The name of a logical model's root is no part of its instances. */
export function hasSameType(old: DefinitionRecord, now: DefinitionRecord): boolean {
  return old.kind === now.kind && (old.type === now.type || now.kind === "logical");
}

/** Undefined where an extension may stand anywhere. */
function placesOf({ contexts }: DefinitionRecord): readonly string[] | undefined {
  return contexts?.some((context) => /^element (Element|\*)$/.test(context)) ? undefined : contexts;
}

function compareContexts(old: DefinitionRecord, now: DefinitionRecord, release: Release): Finding[] {
  const [was, is] = [placesOf(old), placesOf(now)];
  const shown = (contexts: readonly string[]): string =>
    listed(
      contexts.map((context) => context.replace(/^element /, "")),
      "or",
    );
  const writers = "Check where you use the extension.";
  const isAnyResource = (context: string): boolean => /^element (Domain)?Resource$/.test(context);
  const onlyIn = (these: readonly string[], those: readonly string[]): string[] =>
    without(these, those).filter(
      (context) => !(those.some(isAnyResource) && release.isResource(context.replace(/^element /, ""))),
    );
  const findings: Finding[] = [];
  const lost = was && is ? onlyIn(was, is) : [];
  const gained = was && is ? onlyIn(is, was) : [];
  if (is && !was)
    findings.push(
      finding("context", `It may now be used only on ${shown(is)}. Before, any element would do.`, {
        writers,
      }),
    );
  if (lost.length > 0)
    findings.push(finding("context", `It may no longer be used on ${shown(lost)}.`, { writers }));
  if ((was && !is) || gained.length > 0)
    findings.push(
      finding("context", `It may now also be used on ${is ? shown(gained) : "any element"}.`, {}, "minor"),
    );
  for (const expression of without(now.contextInvariants, old.contextInvariants))
    findings.push(
      finding("context", `It may now be used only where this is true: ${expression}`, { writers }),
    );
  for (const expression of without(old.contextInvariants, now.contextInvariants))
    findings.push(
      finding("context", `It may now be used even where this is false: ${expression}`, {}, "minor"),
    );
  return findings;
}

function compareImposed(old: DefinitionRecord, now: DefinitionRecord): Finding[] {
  const [was, is] = [old, now].map(({ imposes }) => imposes?.map(urlOf));
  return [
    ...without(is, was).map((url) =>
      finding("type", `It must now also meet ${url}.`, { writers: "Check your data against that profile." }),
    ),
    ...without(was, is).map((url) =>
      finding("type", `It no longer has to meet ${url}.`, {
        readers: "Do not rely on that profile's rules.",
      }),
    ),
  ];
}
