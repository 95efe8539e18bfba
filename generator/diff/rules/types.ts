import { urlOf } from "../../common/canonical.js";
import { without } from "../../constraints/records.js";
import { finding, listed, type ChangeKind, type Finding } from "../changes.js";
import type { Release } from "../release.js";
import type { Releases, Rule } from "./pair.js";

/** One thing that an element may hold or point to. */
interface Option {
  readonly type: string;
  readonly profile: string | undefined;
  /** The URL that the profile has in the new release. */
  readonly url: string | undefined;
  readonly release: Release;
}

function optionsOf(texts: readonly string[], release: Release, urlFor: (key: string) => string): Option[] {
  return texts.map((text) => {
    const [type = "", profile] = text.split(" ");
    return { type, profile, url: profile && urlFor(profile), release };
  });
}

function permits(wide: Option, narrow: Option): boolean {
  if (wide.profile === undefined)
    return wide.type === narrow.type || wide.type === "Resource" || wide.type === "DomainResource";
  if (narrow.profile === undefined) return false;
  return wide.url === narrow.url || narrow.release.parents(narrow.profile).includes(urlOf(wide.profile));
}

/** A profile goes by its name, unless it is not available or another of `among` has the same. */
function nameOf(option: Option, among: readonly Option[]): string {
  const nameIn = ({ profile = "", release }: Option): string | undefined =>
    release.definitions.get(profile)?.name;
  if (!option.profile) return `any ${option.type.replace(/^Resource$/, "resource")}`;
  const name = nameIn(option);
  const isShared = among.some((other) => other.url !== option.url && nameIn(other) === name);
  return name && !isShared ? name : urlOf(option.profile);
}

/** `keepsSome`: other options are there in both releases. */
function describeOptions(
  verb: string,
  [lost, gained]: readonly [string, string],
  { isNarrower, isWider, keepsSome }: Record<"isNarrower" | "isWider" | "keepsSome", boolean>,
): string {
  if (!lost) return `It may now also ${verb} ${gained}.`;
  if (!gained) return `It may no longer ${verb} ${lost}.`;
  if (!isWider)
    return `It must now ${verb} ${gained}${keepsSome ? ", or one of the choices that stay" : ""}. Before, ${lost} would do.`;
  if (keepsSome) return `It may now ${verb} ${gained} instead of ${lost}.`;
  return `It ${isNarrower ? "must" : "may"} now ${verb} ${gained}. Before, it had to ${verb} ${lost}.`;
}

const ADVICE = {
  target: {
    writers: "Check the resources that you refer to.",
    readers: "Check what a reference points to before you use its target.",
  },
  type: { writers: "Check the values that you send.", readers: "Check what a value is before you use it." },
};

/** `isInlined`: the rules of the profiles are in the element tree, and are compared there. */
function compareOptions(
  kind: "type" | "target",
  [oldTexts, newTexts]: readonly [readonly string[], readonly string[]],
  releases: Releases,
  isInlined: boolean,
): Finding[] {
  const old = optionsOf(oldTexts, releases.before, (key) => releases.successor(key));
  const now = optionsOf(newTexts, releases.after, urlOf);
  const findings = old.flatMap(({ profile, url }) => {
    const next = now.find((option) => option.url === url)?.profile;
    return profile && next ? compareProfile(kind, profile, next, releases, isInlined) : [];
  });
  const namesOnlyIn = (these: Option[], those: Option[]): string[] =>
    these
      .filter(({ url, type }) => !those.some((other) => (other.url ?? other.type) === (url ?? type)))
      .map((option) => nameOf(option, [...old, ...now]));
  const [lost, gained] = [namesOnlyIn(old, now), namesOnlyIn(now, old)];
  if (lost.length === 0 && gained.length === 0) return findings;

  const refusesSome = (these: Option[], those: Option[]): boolean =>
    those.some((option) => !these.some((wide) => permits(wide, option)));
  const [isNarrower, isWider] = [refusesSome(now, old), refusesSome(old, now)];
  const message = describeOptions(
    kind === "target" ? "point to" : "be",
    [listed(lost, "or"), listed(gained, "or")],
    {
      isNarrower,
      isWider,
      keepsSome: lost.length < old.length,
    },
  );
  const isKnown = [...old, ...now].every(({ profile, release }) => !profile || release.root(profile));
  const breaks =
    isInlined && isKnown
      ? {}
      : { writers: isNarrower && ADVICE[kind].writers, readers: isWider && ADVICE[kind].readers };
  return [...findings, finding(kind, message, breaks)];
}

/** The same profile on both sides, which may be another version of it, or missing. */
function compareProfile(
  kind: ChangeKind,
  old: string,
  now: string,
  releases: Releases,
  isInlined: boolean,
): Finding[] {
  const [wasKnown, isKnown] = [releases.before.root(old), releases.after.root(now)].map(Boolean);
  if (wasKnown && isKnown) {
    if (!isInlined) releases.follow(old, now);
    return [];
  }
  if (isKnown)
    return [
      finding(kind, `It is now checked against ${urlOf(now)}, which was not available before.`, {
        writers: true,
      }),
    ];
  if (wasKnown)
    return [
      finding(kind, `It is no longer checked against ${urlOf(now)}, which is not available now.`, {
        readers: true,
      }),
    ];
  return old === now
    ? []
    : [finding("version", `It now names ${now} instead of ${old}. Neither is available to compare.`)];
}

export const typeRule: Rule = ({ element: { rules: old } }, { element: { rules: now } }, releases) => {
  if (old.types && now.types) {
    const [lost, gained] = [without(old.types, now.types), without(now.types, old.types)];
    return [
      ...(lost.length > 0
        ? [
            finding("type", `It may no longer have the type ${listed(lost, "or")}.`, {
              writers: "Send one of the remaining types.",
              api: "Code that sets a removed type stops compiling.",
            }),
          ]
        : []),
      ...(gained.length > 0
        ? [
            finding("type", `It may now also have the type ${listed(gained, "or")}.`, {
              readers: "Handle that when you read it.",
            }),
          ]
        : []),
    ];
  }
  const isSameType = releases.successor(old.type ?? "") === urlOf(now.type ?? "");
  const isInlined = isSameType && [old, now].every(({ profiles = [] }) => profiles.length <= 1);
  if (old.resources && now.resources) {
    const isSingle = old.resources.length === 1 && now.resources.length === 1;
    const hasTree = isInlined && isSingle && now.type !== "Resource" && now.type !== "DomainResource";
    return compareOptions("type", [old.resources, now.resources], releases, hasTree);
  }
  if (!isSameType)
    return [
      finding("type", `It now has the type ${now.type}. Before, it had the type ${old.type}.`, ADVICE.type),
    ];
  const type = urlOf(now.type ?? "");
  const [was = [], is = []] = [old, now].map(
    ({ profiles }) => profiles?.map((key) => `${type} ${key}`) ?? [type],
  );
  return compareOptions("type", [was, is], releases, isInlined);
};

const ALL_MODES = ["contained", "referenced", "bundled"];

export const targetRule: Rule = ({ element: { rules: old } }, { element: { rules: now } }, releases) => {
  if (!old.targets || !now.targets) return [];
  const findings = compareOptions("target", [old.targets, now.targets], releases, false);
  // A target in the same Bundle is a referenced one too.
  const [was, is] = [old, now].map(({ aggregation = ALL_MODES }) =>
    aggregation.includes("referenced") ? [...aggregation, "bundled"] : aggregation,
  );
  const breaks = { writers: without(was, is).length > 0, readers: without(is, was).length > 0 };
  if (!breaks.writers && !breaks.readers) return findings;
  const [from, to] = [old, now].map(({ aggregation }) => listed(aggregation ?? ALL_MODES, "or"));
  return [
    ...findings,
    finding("target", `Its target may now be ${to}. Before, it could be ${from}.`, breaks),
  ];
};
