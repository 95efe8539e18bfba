// https://hl7.org/fhir/R4/valueset-operation-expand.html
import type { ValueSet, ValueSetExpansion, ValueSetExpansionContains } from "fhir/r4.js";
import { isObject, valuesAt } from "../../common/json.js";
import type { Unexpanded } from "../../load/expansions.js";
import { TerminologyError, type CallOperation, type Inputs } from "../../runtime/terminology.js";
import { saysItIsPartial } from "../value-set.js";

const PAGE = 1000;
/** Every code goes into each guard that binds the value set. Above this, asking about single codes is better. */
export const MAX_CODES = 20_000;

type Entry = ValueSetExpansionContains;
type Expanded = ValueSet & { expansion: ValueSetExpansion };

/**
 * The value set with the entries of all its pages in one flat list, or why that cannot be had. `valueSet`
 * holds the parameters that name it. Fails with a `TerminologyError`.
 */
export async function expandWhole(call: CallOperation, valueSet: Inputs): Promise<Expanded | Unexpanded> {
  const pageAt = async (offset: number): Promise<Expanded> => {
    const page = await call("expand", [
      ...valueSet,
      ["offset", "valueInteger", offset],
      ["count", "valueInteger", PAGE],
    ]);
    if (!isExpanded(page))
      throw new TerminologyError("failed", "The terminology server's answer is no expanded ValueSet.");
    return page;
  };
  const first = await pageAt(0);
  const { total } = first.expansion;
  const contains: Entry[] = [];
  const seen = new Set<string>();
  const whole = { ...first, expansion: { ...first.expansion, contains } };

  for (let page = first; ; page = await pageAt(contains.length)) {
    const { expansion } = page;
    const entries = flatten(expansion);
    if (saysItIsPartial(expansion)) return "partial";
    if (Math.max(total ?? 0, contains.length) > MAX_CODES) return "too-large";
    const repeated = entries.filter((entry) => entry.code && seen.has(keyOf(entry))).length;
    // A server need not page, and does not page a hierarchy. It then gives the same again.
    const isSameAgain = page !== first && JSON.stringify(entries) === JSON.stringify(contains);
    if (entries.length === 0 || isSameAgain) {
      const mayBeCut = isSameAgain && (contains.length === PAGE || isPaged(first.expansion));
      return (total === undefined ? mayBeCut : contains.length < total) ? "partial" : whole;
    }
    // The pages of an expansion that changes, or that has no fixed order, leave codes out.
    const isOutOfStep = (expansion.offset ?? contains.length) !== contains.length;
    const isChanged = (expansion.total ?? total) !== total || page.version !== first.version;
    if (repeated > 0 || isOutOfStep || isChanged) return "partial";
    for (const entry of entries) {
      contains.push(entry);
      if (entry.code) seen.add(keyOf(entry));
    }
    if (contains.length === total && seen.size === total) return whole;
    // Where it is not known whether `total` counts headings and repeats, only an answer without pages is whole.
    if (total !== undefined && contains.length >= total && !isPaged(expansion) && page === first)
      return whole;
  }
}

function isExpanded(resource: object): resource is Expanded {
  const [expansion] = valuesAt(resource, "expansion");
  if ((resource as ValueSet).resourceType !== "ValueSet" || !isObject(expansion)) return false;
  const isList = (items: unknown = []): boolean => Array.isArray(items) && items.every(isObject);
  const { contains, parameter, extension, total = 0 } = expansion;
  const isEntry = ({ system, code }: Entry): boolean =>
    code === undefined || (typeof code === "string" && typeof system === "string");
  return (
    [contains, parameter, extension].every(isList) &&
    Number.isInteger(total) &&
    flatten(expansion).every(isEntry)
  );
}

function isPaged({ offset, parameter = [] }: ValueSetExpansion): boolean {
  return offset !== undefined || parameter.some(({ name }) => name === "count");
}

function flatten(holder: object): Entry[] {
  return valuesAt(holder, "contains")
    .filter(isObject)
    .flatMap((entry) => [{ ...entry, contains: undefined } as Entry, ...flatten(entry)]);
}

function keyOf({ system, version, code }: Entry): string {
  return `${system}|${version}|${code}`;
}
