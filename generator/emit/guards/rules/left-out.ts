import { code, type Code } from "../../../code/code.js";
import type { Subject } from "../subject.js";

/** Reports the rules that were left out of a definition because they make no sense. */
export function leftOutRule({ module, value }: Pick<Subject, "module" | "value">): Code[] {
  return [...value.layers]
    .filter((rules) => rules.leftOut.length > 0 && !value.inherits.some(({ layers }) => layers.has(rules)))
    .flatMap(({ leftOut, source }) =>
      leftOut.map((note) => {
        const subject = `${note.subject}, which ${source.resource.url} states in a way that makes no sense`;
        module.gaps.push({ kind: "rule", subject });
        return code`run.notChecked(${`This is not checked: ${subject}.`});`;
      }),
    );
}
