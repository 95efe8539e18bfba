import { splitCanonical } from "../common/canonical.js";
import { terminologyHook, type AsyncMemberOf, type ValueSetHints } from "../runtime/terminology.js";
import { connectionTo, CREDENTIALS_ADVICE } from "../terminology/server/connection.js";
import type { Engine } from "./engine.js";
import type { ValidatorOptions } from "./load-engine.js";
import { openSystemsOf, versionsOf } from "./value-set-facts.js";

/** A `memberOf` hook that asks a server about the codes which the engine cannot decide. Failures become warnings. */
export async function serverHook(
  engine: Engine,
  { terminology, offline }: Pick<ValidatorOptions, "terminology" | "offline">,
): Promise<AsyncMemberOf | undefined> {
  if (terminology === undefined) return undefined;
  if (offline) {
    engine.notices.add("The terminology server is not asked, as --offline forbids that.");
    return undefined;
  }
  const { url, options } = await connectionTo(terminology);
  const ask = terminologyHook(url, {
    ...options,
    describe: (valueSet) => hintsFor(engine, valueSet),
    onError({ kind, message }, valueSet) {
      const isGeneral = kind === "unreachable" || kind === "unauthorized";
      const advice = kind === "unauthorized" ? ` ${CREDENTIALS_ADVICE}` : "";
      engine.notices.add(
        `Some codes${isGeneral ? "" : ` of ${valueSet}`} are not checked. ${message}${advice}`,
      );
    },
  });
  return (coding, valueSet) => engine.memberOf(coding, valueSet) ?? ask(coding, valueSet);
}

function hintsFor({ models }: Engine, url: string): ValueSetHints {
  const named = models.valueSets.boundAs(url);
  const [only] = named.length > 0 ? named : versionsOf(models, url);
  const systems = openSystemsOf(models, url).open;
  // A guard does not say which of several versions it means.
  if (only === undefined || named.length > 1) return { systems };
  if (typeof only === "string") return { version: splitCanonical(only).version, systems };
  const { resourceType, version, status, compose } = only.resource;
  return { version, systems, definition: compose && { resourceType, url, version, status, compose } };
}
