// Disagreements about which codes a value set has, in which the specification is on igsmith's side.
import { isWithin, valueAt } from "../compare.js";
import { slotsOf } from "../tree.js";
import { either, ours, TERMINOLOGY, theirs, type Case, type Kind } from "./kind.js";

const OF_A_CODE = new RegExp(`${TERMINOLOGY.source}|^STATUS_CODE_WARNING_CODE$`);

/** The value that either validator finds outside a value set, and that value set's rules. */
function bindingAt(path: string, facts: Case): { value: any; compose: any; parts: any[] } {
  const errors = [...facts.ours, ...facts.theirs].filter((error) => isWithin(path, error.path));
  const error = errors.findLast(({ message }) => message.includes("/ValueSet/"))!;
  const { compose } = facts.valueSet(/http\S+\/ValueSet\/[\w-]+/.exec(error.message)![0]);
  const parts = [compose.include, compose.exclude ?? []].flat();
  return { value: valueAt(facts.resource, error.path), compose, parts };
}

const codesIn = (holder: unknown): string[] =>
  slotsOf({ holder }).flatMap(({ key, value }) => (key === "code" ? [String(value)] : []));

const isInOtherCase: Kind["covers"] = ({ path }, facts) => {
  const { value, compose, parts } = bindingAt(path, facts);
  const systems = parts.flatMap(({ system, filter }) =>
    system && (filter || compose.inactive === false) ? facts.codeSystem(system) : [],
  );
  return systems.some(
    ({ caseSensitive, concept }) =>
      caseSensitive === false &&
      codesIn({ code: value }).some(
        (code) => !codesIn(concept).includes(code) && codesIn(concept).includes(code.toLowerCase()),
      ),
  );
};

export const VALUE_SETS: Kind[] = [
  {
    name: "a part of a value set that has both codes and an import",
    reason: "specification",
    why: "A code must then meet both. Offline, the validator at times takes one for enough.",
    covers: ours(/^binding$/, ({ path }, facts) =>
      bindingAt(path, facts).parts.some(({ system, valueSet }) => system && valueSet),
    ),
  },
  {
    name: "a code in another letter case, under a filter",
    reason: "specification",
    why: "Its system is not case-sensitive. The validator looks for its properties by the exact code.",
    covers: either(theirs(OF_A_CODE, isInOtherCase), ours(/^binding$/, isInOtherCase)),
  },
  {
    name: "an inactive code beside one that meets the binding",
    reason: "specification",
    why: "One coding in the value set is enough. The validator fails the concept.",
    covers: theirs(OF_A_CODE, ({ path }, facts) => {
      const { value, compose } = bindingAt(path, facts);
      const isInactive = facts.theirs.some(({ id }) => id === "STATUS_CODE_WARNING_CODE");
      return compose.inactive === false && value.coding.length > 1 && isInactive;
    }),
  },
  {
    name: "a listed code that a filter or an import excludes",
    reason: "specification",
    why: "An exclude goes before every include. The validator takes a code that an include lists.",
    covers: ours(/^binding$/, ({ path }, facts) => {
      const { value, compose } = bindingAt(path, facts);
      const listed = codesIn(compose.include);
      return (
        compose.exclude.some(({ concept }: any) => !concept) &&
        codesIn({ code: value }).some((code) => listed.includes(code))
      );
    }),
  },
  {
    name: "an inactive code that an import brings",
    reason: "specification",
    why: "inactive is about the whole value set. The validator applies it only to the codes that the value set names itself.",
    covers: ours(/^binding$/, ({ path }, facts) => {
      const { value, compose, parts } = bindingAt(path, facts);
      const imported = parts
        .flatMap(({ valueSet = [] }) => valueSet)
        .flatMap((url) => facts.valueSet(url).compose.include);
      const inactive = imported
        .flatMap(({ system }) => slotsOf(facts.codeSystem(system)))
        .flatMap((slot) =>
          slot.value.property?.some(({ code }: any) => code === "inactive") ? slot.value.code : [],
        );
      return compose.inactive === false && codesIn({ code: value }).some((code) => inactive.includes(code));
    }),
  },
];
