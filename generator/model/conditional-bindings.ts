// An additional binding may hold only in some resources, or for only one repeat. FHIRPath can say both, so such a
// binding becomes an invariant, which guards check and `diff` compares as they do any other.
import type { Usage } from "../snapshot/additional-bindings.js";
import type { Invariant } from "../snapshot/constraints.js";
import { CODEABLE_REFERENCE } from "../snapshot/codeable-reference.js";
import type { ElementNode } from "../snapshot/element.js";

const quoted = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;

/** What the additional bindings of a coded value demand, beyond the limits of its `Binding`. */
export function bindingInvariants({ declaration, constraints }: ElementNode): Invariant[] {
  // A concept that stands in a CodeableReference repeats as that does.
  const repeats = declaration.id === `${CODEABLE_REFERENCE}.concept` ? "repeats(1).concept" : "repeats()";
  return (constraints.binding?.additional ?? []).flatMap(
    ({ valueSet: { url }, isForAny, usages, source }) => {
      if (!usages || (!isForAny && usages.length === 0)) return [];
      const isMember = `memberOf(${quoted(url)})`;
      const demand = isForAny ? `${repeats}.exists(${isMember})` : isMember;
      const reasons = usages.map(
        ({ path, codings }) => `${path} is ${codings.map(({ code }) => code).join(" or ")}`,
      );
      const where = isForAny ? " in at least one item" : "";
      return {
        key: "binding",
        severity: "error",
        human: `Expected a code from ${url}${where}${reasons.length > 0 ? `, as ${reasons.join(" and ")}` : ""}.`,
        expression: usages.length > 0 ? `${usages.map(testOf).join(" and ")} implies ${demand}` : demand,
        source,
      };
    },
  );
}

/** The element that shows a usage is a Coding or a CodeableConcept. */
function testOf({ path, codings }: Usage): string {
  const tests = codings.map(({ system, code }) => `(system = ${quoted(system)} and code = ${quoted(code)})`);
  return `${path.replace(/^\w+/, "%resource")}.select($this | coding).exists(${tests.join(" or ")})`;
}
