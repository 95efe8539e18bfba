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

const nameOf = ({ type, profile }: Option): string => (profile ? urlOf(profile) : type);

/** `isInlined`: the rules of the profiles are in the element tree, and are compared there. */
function compareOptions(
  kind: ChangeKind,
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
      .map(nameOf);
  const [lost, gained] = [namesOnlyIn(old, now), namesOnlyIn(now, old)];
  if (lost.length === 0 && gained.length === 0) return findings;

  const isNarrower = (these: Option[], those: Option[]): boolean =>
    those.some((option) => !these.some((wide) => permits(wide, option)));
  const verb = kind === "target" ? "point to" : "be";
  const message =
    lost.length > 0 && gained.length > 0
      ? `It may ${verb} ${listed(gained)} in the place of ${listed(lost)}.`
      : `It may ${lost.length > 0 ? "no longer" : "now also"} ${verb} ${listed([...lost, ...gained])}.`;
  const isKnown = [...old, ...now].every(({ profile, release }) => !profile || release.root(profile));
  const breaks = isInlined && isKnown ? {} : { writers: isNarrower(now, old), readers: isNarrower(old, now) };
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
    return [finding(kind, `${urlOf(now)} was not available, and is now checked.`, { writers: true })];
  if (wasKnown)
    return [finding(kind, `${urlOf(now)} is no longer available, so it is not checked.`, { readers: true })];
  return old === now ? [] : [finding("version", `${old} becomes ${now}. Neither is available to compare.`)];
}

export const typeRule: Rule = ({ element: { rules: old } }, { element: { rules: now } }, releases) => {
  if (old.types && now.types) {
    const [lost, gained] = [without(old.types, now.types), without(now.types, old.types)];
    return [
      ...(lost.length > 0
        ? [finding("type", `It may no longer be ${listed(lost)}.`, { writers: true, api: true })]
        : []),
      ...(gained.length > 0
        ? [finding("type", `It may now also be ${listed(gained)}.`, { readers: true })]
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
      finding("type", `The type changes from ${old.type} to ${now.type}.`, { writers: true, readers: true }),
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
  const [from, to] = [old, now].map(({ aggregation }) => aggregation?.join(" or ") ?? "anywhere");
  return [...findings, finding("target", `Where the target may be changes: ${from} → ${to}.`, breaks)];
};
