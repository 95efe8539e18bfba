import type { Formatter } from "../../emit/formatter.js";
import { InputError } from "../../errors.js";
import type { Library } from "../../load/library.js";
import { guidesIn, type Guide } from "../config/guides.js";
import type { Settings } from "../config/settings.js";
import { planOutput } from "../output.js";
import { isSelected, modelsFor } from "../workspaces/workspaces.js";
import { culpritsIn, type Failures } from "./culprits.js";
import { refuseFatalFaults } from "./fatal-faults.js";

/** Plans the output without the definitions that cannot be used, those that igsmith itself fails on included. */
export async function planAroundFaults(
  settings: Settings,
  libraries: readonly Library[],
  guides: readonly Guide[],
  fingerprint: string,
  formatter: Formatter,
): ReturnType<typeof planOutput> {
  const failures: Failures = new Map();
  for (;;) {
    const parts = libraries.map((library) => {
      const own = guidesIn(library, guides);
      const models = modelsFor(library, own, failures);
      for (const guide of own) models.verify(guide.package, (definition) => isSelected(guide, definition));
      return { models, guides: own };
    });
    const planned = await planOutput(settings, parts, fingerprint, formatter).catch(
      async (error: unknown) => {
        const isForeseen = error instanceof InputError && error.cause === undefined;
        const known = failures.size;
        for (const { models, guides: own } of isForeseen ? [] : parts)
          for (const [definition, thrown] of await culpritsIn(models, own, formatter))
            failures.set(definition, thrown);
        if (failures.size === known) throw error;
      },
    );
    if (!planned) continue;
    for (const part of parts)
      refuseFatalFaults(part.models, part.guides, planned.workspaces, settings.strict);
    return planned;
  }
}
