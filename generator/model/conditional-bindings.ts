// An additional binding may hold only in some resources, or for only one repeat. FHIRPath can say both, so such a
// binding becomes an invariant, which guards check and `diff` compares as they do any other.
import type { AdditionalBinding, Invariant } from "../snapshot/constraints.js";
import { CODEABLE_REFERENCE } from "../snapshot/codeable-reference.js";
import type { ElementNode } from "../snapshot/element.js";

const quoted = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;

/** What the additional bindings of a coded value demand, beyond the limits of its `Binding`. */
export function bindingInvariants(node: ElementNode, type: string): Invariant[] {
  // A concept that stands in a CodeableReference repeats as that does.
  const repeats =
    node.declaration.id === `${CODEABLE_REFERENCE}.concept` ? "repeats(1).concept" : "repeats()";

  const invariantOf = ({ valueSet, isForAny, usages, source }: AdditionalBinding): Invariant[] => {
    const isLimit = !isForAny && usages?.length === 0;
    if (!usages || (isLimit && type !== "CodeableConcept")) return [];
    const isMember = `memberOf(${quoted(valueSet.url)})`;
    const demand = isLimit ? "coding.exists()" : isForAny ? `${repeats}.exists(${isMember})` : isMember;
    const premises = usages.map(({ path, codings }) => {
      const tests = codings.map(
        ({ system, code }) => `(system = ${quoted(system)} and code = ${quoted(code)})`,
      );
      // The element is a Coding or a CodeableConcept.
      const element = path.replace(/^\w+/, "%resource");
      return `${element}.select($this | coding).exists(${tests.join(" or ")})`;
    });
    const where = usages.map(
      ({ path, codings }) => `${path} is ${codings.map(({ code }) => code).join(" or ")}`,
    );
    return [
      {
        key: "binding",
        severity: "error",
        human: `Expected a code from ${valueSet.url}${isForAny ? " in at least one item" : ""}${where.length > 0 ? `, as ${where.join(" and ")}` : ""}.`,
        expression: premises.length > 0 ? `${premises.join(" and ")} implies ${demand}` : demand,
        source,
      },
    ];
  };
  return node.constraints.binding?.additional.flatMap(invariantOf) ?? [];
}
