import type { Element } from "../../constraints/element.js";
import type { Finding } from "../changes.js";
import type { Release } from "../release.js";

/** The two releases that are being compared. */
export interface Releases {
  readonly before: Release;
  readonly after: Release;
  /** The URL that an old definition has in the new release. */
  successor(key: string): string;
  /** Notes that a definition of the old release stands where one of the new does. */
  follow(before: string, after: string): void;
}

/** An element in one release, with what its parent says of it. */
export interface Side {
  readonly element: Element;
  /** Its part of a fixed value or pattern above it. */
  readonly given?: unknown;
  /** For a variant: whether the choice is must-support. */
  readonly isSupported?: boolean | undefined;
}

/** Compares one kind of rule of one element. */
export type Rule = (before: Side, after: Side, releases: Releases) => Finding[];
