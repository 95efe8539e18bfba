import type { Formatter } from "../../emit/formatter.js";
import { InputError } from "../../errors.js";
import type { Library } from "../../load/library.js";
import type { Guide } from "../config/guides.js";
import type { Settings } from "../config/settings.js";
import { planOutput } from "../output.js";
import { isSelected, modelsFor } from "../workspaces/workspaces.js";
import { culpritsIn, type Failures } from "./culprits.js";
import { refuseFatalFaults } from "./fatal-faults.js";

/** Plans the output without the definitions that cannot be used, those that igsmith itself fails on included. */
export async function planAroundFaults(
  settings: Settings,
  library: Library,
  guides: readonly Guide[],
  fingerprint: string,
  formatter: Formatter,
): ReturnType<typeof planOutput> {
  const failures: Failures = new Map();
  for (;;) {
    const models = modelsFor(library, guides, failures);
    for (const guide of guides) models.verify(guide.package, (definition) => isSelected(guide, definition));
    const planned = await planOutput(settings, models, guides, fingerprint, formatter).catch(
      async (error: unknown) => {
        const isForeseen = error instanceof InputError && error.cause === undefined;
        const culprits = isForeseen ? [] : [...(await culpritsIn(models, guides, formatter))];
        if (culprits.length === 0) throw error;
        for (const [definition, thrown] of culprits) failures.set(definition, thrown);
      },
    );
    if (!planned) continue;
    refuseFatalFaults(models, guides, planned.workspaces, settings.strict);
    return planned;
  }
}
