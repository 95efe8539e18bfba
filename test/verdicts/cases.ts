// Cases that are run twice: by createValidator, and by a package that is generated from their definitions.
import { CANONICAL, CORE, extension, urlOf } from "../support/definitions.js";

export interface Case {
  readonly name: string;
  /** The name of the profile to check against. Without one, the value's claims decide. */
  readonly profile?: string;
  readonly value: unknown;
  /** The errors, as `rule path`. */
  readonly errors: readonly string[];
  /** Part of the message of some issue. */
  readonly says?: string | undefined;
  /** Whether only a validator of the whole guide knows enough, and not the profile's own guard. */
  readonly needsGuide?: boolean;
}

export interface Topic {
  readonly definitions: readonly any[];
  readonly cases: readonly Case[];
}

type Row = [name: string, value: unknown, errors?: string | string[], says?: string];

/** Cases for one profile, or with `undefined` for the claims of each value. */
export function casesFor(profile: string | undefined, ...rows: Row[]): Case[] {
  return rows.map(([name, value, errors = [], says]) => ({
    name: profile ? `${profile}: ${name}` : name,
    ...(profile && { profile }),
    value,
    errors: [errors].flat(),
    says,
  }));
}

export const inGuide = (cases: Case[]): Case[] => cases.map((item) => ({ ...item, needsGuide: true }));

export const simpleExtension = (name: string, code: string, more: object = {}) =>
  extension(name, { extension: { max: "0" }, "value[x]": { min: 1, type: [{ code }] } }, more);

export const uses = (canonical: string, more: object = {}) => ({
  type: [{ code: "Extension", profile: [urlOf(canonical)] }],
  ...more,
});

export const withExtension = (name: string, value: object) => ({
  extension: [{ url: urlOf(name), ...value }],
});

/** One of HL7's standard extensions, once for each value. */
export const standard = (id: string, ...values: object[]) => ({
  extension: values.map((value) => ({ url: `${CORE}/${id}`, ...value })),
});

export const systemOf = (name: string): string => `${CANONICAL}/CodeSystem/${name}`;

export const codeSystem = (name: string, more: object): any => ({
  resourceType: "CodeSystem",
  ...{ id: name, url: systemOf(name), name, status: "active", content: "complete", caseSensitive: true },
  ...more,
});
