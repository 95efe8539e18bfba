// Disagreements that come from the validator's snapshot of a profile, where the differential is on igsmith's side.
import { matchesPattern } from "../../../packages/runtime/src/json.js";
import { stepsOf, type Disagreement } from "../compare.js";
import {
  allElementsOf,
  at,
  either,
  elementsOf,
  isAbout,
  leavesTypeOut,
  ours,
  says,
  snapshot,
  theirs,
  type Case,
  type Kind,
} from "./kind.js";

/** Whether the choice that the disagreement is about has one slice, which states no min. */
const hasOneBareTypeSlice: Kind["covers"] = ({ path, message }, facts) => {
  const choice = /([\w]+\[x\])(:\w+'.*)?$/s.exec(message.startsWith("Slice") ? message : path)?.[1];
  const slices = allElementsOf(facts).filter(
    ({ path, sliceName }) => sliceName && path.endsWith(`.${choice}`),
  );
  return slices.some(({ min }) => min === undefined);
};

/** The property of a differential that each of our rules, or each aspect of a snapshot, comes from. */
const SOURCES: Record<string, string> = {
  required: "min",
  types: "type",
  "choice-type": "type",
  "slice-closed": "slicing",
  prohibited: "max",
  "max-length": "maxLength",
  "min-value": "minValue",
  "max-value": "maxValue",
  invariants: "constraint",
  regex: "extension",
  "min-length": "extension",
};

/** Whether a differential states the rule at the element, and the snapshot does not have it there. */
function lacksRule({ url, snapshot }: any, { rule, code, path }: Disagreement, facts: Case): boolean {
  const source = code === "invariant" ? "constraint" : (SOURCES[rule] ?? rule);
  const bare = (text: string) =>
    `.${stepsOf(text)
      .join(".")
      .replace(/\[\d+\]|:[^.]*|\(\w+\)/g, "")}`;
  const place = rule === "choice-type" ? bare(path).replace(/(?<=\.[a-z]+)[A-Z]\w*$/, "[x]") : bare(path);
  const shorthand = path.replace(/\[x\]\((\w)(\w*)\)/g, (_, first, rest) => first.toUpperCase() + rest);
  const isRenamed = (step: string) => snapshot.element.some(({ id }: any) => id.endsWith(`[x]:${step}`));
  return elementsOf(facts, url).some((element) => {
    const key = Object.keys(element).find(
      (name) => name.replace(/(?<=fixed|pattern|Value)[A-Z].*/, "") === source,
    );
    const isThere = [place, bare(shorthand)].some((text) => text.endsWith(bare(element.id ?? "")));
    if (!key || !element.id?.includes(".") || !isThere) return false;
    const copy = snapshot.element.find(({ id }: any) => id === element.id)?.[key];
    const isKept = key === "type" ? copy?.length === element.type.length : matchesPattern(copy, element[key]);
    return !isKept && !stepsOf(element.id).some(isRenamed);
  });
}

export const SNAPSHOTS: Kind[] = [
  {
    name: "a rule that the validator's snapshot lacks",
    reason: "specification",
    why: "The profile or a parent states it. Its own snapshots drop some rules below a sliced or profiled element, and some published ones open a closed slicing.",
    covers: (found, facts) =>
      found.side !== "theirs" && (facts.theirSnapshots ?? []).some((one) => lacksRule(one, found, facts)),
  },
  {
    name: "a rule that the validator's snapshot takes from elsewhere",
    reason: "specification",
    why: "Only a slice states it, or one of several profiles that the type may have. The validator copies it to the element itself.",
    covers: snapshot(
      /^(fixed|pattern|invariants|maxLength)$/,
      says(/: (undefined|\[\]), not /),
      ({ rule, path }, facts) => {
        const choices = allElementsOf(facts).flatMap(({ type = [] }) =>
          type.flatMap(({ profile = [] }: any) => (profile.length > 1 ? profile : [])),
        );
        const name = stepsOf(path)
          .at(-1)!
          .replace(/\[x\].*|:.*/, "");
        const states = (element: any) =>
          element.path.split(".").at(-1).startsWith(name) &&
          Object.keys(element).some((key) => key.startsWith(SOURCES[rule] ?? rule));
        const own = elementsOf(facts).filter(states);
        return (
          (own.length > 0 && own.every(({ id }) => /:.*\./.test(id)) && !path.includes(":")) ||
          choices.some((url) => elementsOf(facts, url).some(states))
        );
      },
    ),
  },
  {
    name: "an element that the validator's snapshot has twice",
    reason: "specification",
    why: "No differential repeats it. The validator then finds every value in two slices, of which neither has a name.",
    covers: (_, facts) => facts.theirs.some(({ message }) => message.endsWith("more than one slice - , ")),
  },
  {
    name: "two patterns on one element",
    reason: "specification",
    why: "Both hold. The validator's snapshot keeps one, where igsmith merges them.",
    covers: snapshot(/^pattern$/, ({ message }) => {
      const [, merged, one] = /pattern: (\{.*\}), not (\{.*\})$/.exec(message) ?? [];
      return !!merged && !!one && matchesPattern(JSON.parse(merged), JSON.parse(one));
    }),
  },
  {
    name: "a closed slicing of a choice that leaves a type out",
    reason: "specification",
    why: "The validator's snapshot opens the slicing, and so keeps the type.",
    covers: either(ours(/^choice-type$/, leavesTypeOut), snapshot(/^(types|slicing)$/, leavesTypeOut)),
  },
  {
    name: "an open slicing of a choice in a derived profile",
    reason: "specification",
    why: "The validator's snapshot closes it, though neither profile says so.",
    covers: theirs(
      /^(Validation_VAL_Profile_NotSlice|Extension_PROF_Type)$/,
      at(/\.ofType\(\w+\)$/),
      (_, facts) =>
        elementsOf(facts).some(({ id, slicing }) => id?.endsWith("[x]") && slicing?.rules === "open"),
    ),
  },
  {
    name: "a choice that goes by the name of one type",
    reason: "specification",
    why: "A rule on valueQuantity leaves the other types allowed, as published snapshots have it. The validator's own snapshot drops them.",
    covers: (found, facts) =>
      (found.side === "snapshot"
        ? found.rule === "types"
        : /^(Extension_PROF_Type|Validation_VAL_Profile_(NotSlice|NotAllowed|Minimum_SLICE))$/.test(
            found.rule,
          )) &&
      allElementsOf(facts).some(({ path, type }) => {
        const suffix =
          type?.length === 1 && type[0].code.replace(/^./, (first: string) => first.toUpperCase());
        return suffix && path.endsWith(suffix) && isAbout(found, path.slice(0, -suffix.length));
      }),
  },
  {
    name: "the one type slice of a required choice",
    reason: "specification",
    why: "A slice that states no min is optional. The validator's snapshot gives it the min of the choice, which shuts out the other types.",
    covers: either(
      snapshot(/^types$/, hasOneBareTypeSlice),
      theirs(/^Validation_VAL_Profile_Minimum_SLICE$/, says(/^Slice '\S+\[x\]:/), hasOneBareTypeSlice),
    ),
  },
  {
    name: "the value set of ExplanationOfBenefit.priority",
    reason: "specification",
    why: "R4 names a code system there. The validator mends that as it loads R4, and the binding is only an example.",
    covers: snapshot(/^binding$/, at(/^ExplanationOfBenefit\.priority$/)),
  },
  {
    name: "a slice that names another profile than its sliced element does",
    reason: "specification",
    why: "Both hold. igsmith keeps the rules of the first on the sliced element, and the validator copies them to the slice.",
    covers: snapshot(/./, says(/: (undefined|\[\]), not /), ({ path }, facts) => {
      const profiled = elementsOf(facts).flatMap(({ id, type }) => (type?.[0]?.profile ? id : []));
      return profiled.some(
        (id) => id.includes(":") && path.startsWith(`${id}.`) && profiled.includes(id.replace(/:[^.]*$/, "")),
      );
    }),
  },
  {
    name: "a maxSize that the validator's snapshot lacks",
    reason: "specification",
    why: "The differential states it. With the extensions pack loaded, the validator does not copy it.",
    covers: ours(/^max-size$/, (_, { theirSnapshots = [] }) =>
      theirSnapshots.some(
        ({ differential, snapshot }) =>
          JSON.stringify(differential).includes("/maxSize") && !JSON.stringify(snapshot).includes("/maxSize"),
      ),
    ),
  },
  {
    name: "the reslicing in a datatype's profile",
    reason: "specification",
    why: "That profile states it. The validator's copy below the element that names it has no discriminators.",
    covers: snapshot(/^slicing$/, says(/, not " \w+"$/), ({ path }, facts) =>
      allElementsOf(facts).some(
        ({ sliceName, slicing, ...element }) =>
          slicing && path.endsWith(`:${sliceName}`) && !elementsOf(facts).some(({ id }) => id === element.id),
      ),
    ),
  },
];
