import { expect } from "vitest";
import { errorsOf } from "../support/definitions.js";
import type { Case } from "./cases.js";
import { codes } from "./codes.js";
import { primitives } from "./primitives.js";
import { statements } from "./statements.js";
import { versions } from "./versions.js";

export const TOPICS = Object.entries({ primitives, statements, codes, versions });
export const DEFINITIONS = TOPICS.flatMap(([, { definitions }]) => definitions);

export function expectVerdict(result: { issues: any[] }, { errors, says }: Case): void {
  const messages = result.issues.map(({ message }) => message).join("\n");
  expect(errorsOf(result).sort(), messages).toEqual(errors.toSorted());
  if (says) expect(messages).toContain(says);
  // A case that passes must do so because it was decided.
  else
    expect(messages).not.toMatch(
      /cannot be decided|is not checked:|example\.org\S* cannot be expanded|not loaded/,
    );
}
