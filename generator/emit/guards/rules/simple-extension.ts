import { code, type Code } from "../../../code/code.js";
import { fieldNamed } from "../../../model/queries.js";
import type { Shape } from "../../../model/types.js";
import { runtime } from "../../links.js";

/**
 * Most extensions fix their URL, forbid parts and allow one type of value. One call checks those three
 * things. Undefined for any other shape.
 */
export function simpleExtensionRule(shape: Shape): Code | undefined {
  if (shape.type !== "Extension" || shape.inherits.some((other) => other !== shape.base)) return undefined;
  const [parts, url, value] = ["extension", "url", "value"].map((name) => fieldNamed(shape, name));
  const [{ fixed, fixedExtensions } = {}] = url?.variants ?? [];
  const [only, ...others] = value?.variants ?? [];
  if (parts?.max !== 0 || typeof fixed !== "string" || fixedExtensions?.length !== 0) return undefined;
  if (!only || others.length > 0 || value?.max !== 1) return undefined;
  return code`${runtime("checkSimpleExtension")}(run, node, ${fixed}, ${only.key}${value.min === 0 ? code`, false` : undefined});`;
}
