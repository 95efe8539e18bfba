// Disagreements about what a profile says, in which the specification is on igsmith's side.
import { toJson } from "../../../packages/runtime/src/json/index.js";
import { isWithin, stepsOf, valueAt } from "../compare.js";
import { slotsOf } from "../tree.js";
import {
  allElementsOf,
  at,
  cannotSlice,
  either,
  elementsOf,
  isAbout,
  isInvariant,
  ours,
  says,
  stated,
  theirs,
  valueIs,
  type Kind,
} from "./kind.js";

const OF_ITS_BASE_TYPE =
  /type (string .* (code|id|markdown)|uri .* (url|canonical|oid|uuid)|integer .* \w+Int|Quantity .* (Age|Count|Distance|Duration))$/;

export const PROFILE_RULES: Kind[] = [
  {
    name: "an error in an operand that cannot change the result",
    reason: "specification",
    why: "FHIRPath lets an engine leave it out. The validator evaluates it when the other operand is empty.",
    covers: theirs(
      /#/,
      says(
        / (and|or|implies) .*(left operand to \S+ can only have 1 value|Unable to evaluate as a boolean)/s,
      ),
    ),
  },
  {
    name: "a discriminator that a slice gives no value",
    reason: "specification",
    why: "The fault is the profile's, and breaks no rule for the instance. The validator fails every instance that has the element.",
    covers: cannotSlice(/does not have fixed/),
  },
  {
    name: "a value in the slice for the type that its own derives from",
    reason: "specification",
    why: "A choice's valueCode is not its valueString. The validator holds it to that slice too.",
    covers: either(
      theirs(
        /^(Type_Specific_Checks_DT_Primitive_Length|_DT_Fixed_Wrong)$/,
        at(/\.ofType\(code\)$/),
        either(says(/maximum length/), says(/:valueString/)),
      ),
      theirs(/^Extension_PROF_Type$/, says(OF_ITS_BASE_TYPE)),
    ),
  },
  {
    name: "a prohibited slice",
    reason: "specification",
    why: "The validator finds no item in a slice with a maximum of 0 whose discriminator is $this.",
    covers: ours(/./, ({ path }, facts) => {
      const elements = elementsOf(facts);
      const isProhibited = ({ id, slicing }: any) =>
        slicing?.discriminator?.[0]?.path === "$this" &&
        isWithin(path, id) &&
        elements.some(({ max, sliceName, ...slice }) => max === "0" && slice.id === `${id}:${sliceName}`) &&
        facts.ours.some(
          (issue) => /at most 0 of the slice|matches both/.test(issue.message) && isWithin(issue.path, id, 0),
        );
      return elements.some(isProhibited);
    }),
  },
  {
    name: "a wrong display, in a slice that goes by a binding",
    reason: "specification",
    why: "A code is in a value set whatever its display is. The validator keeps the item out of the slice.",
    covers: theirs(/^Validation_VAL_Profile_NotSlice$/, says(/ memberOf /), ({ path }, facts) =>
      facts.ours.some((issue) => issue.rule === "display" && isWithin(issue.path, path)),
    ),
  },
  {
    name: "openAtEnd",
    reason: "specification",
    why: "The validator lets items that are in no slice come first.",
    covers: ours(/^slice-order$/, says(/the items that are in no slice/)),
  },
  {
    name: "a maximum on a date",
    reason: "specification",
    why: "The validator has a test of maxValue for dates that every value passes.",
    covers: ours(/^max-value$/, ({ path, message }, { resource }) => {
      const limit = /at most "(\d{4}.*)"/.exec(message)?.[1];
      return (
        limit !== undefined && Date.parse(valueAt(resource, path).replace(":60", ":59")) > Date.parse(limit)
      );
    }),
  },
  {
    name: "a Coding with no system or no code under a required binding",
    reason: "specification",
    why: "Such a Coding is in no value set. The validator passes over it.",
    covers: ours(
      /^binding$/,
      valueIs(
        (value) =>
          typeof value === "object" &&
          (value?.coding ? [value.coding].flat() : "text" in (value ?? {}) ? [] : [value]).some(
            (coding: any) => coding?.system === undefined || coding?.code === undefined,
          ),
      ),
    ),
  },
  {
    name: "an extension in the place of a fixed or pattern primitive",
    reason: "specification",
    why: "The element is there, and does not have the value.",
    covers: ours(
      /^(fixed|pattern)$/,
      ({ path }, { resource }) =>
        valueAt(resource, path) === undefined && valueAt(resource, `${path}.extension`) !== undefined,
    ),
  },
  {
    name: "a Coding with no system, in a slice that goes by a binding",
    reason: "specification",
    why: "Such a Coding is in no value set. The validator guesses its system.",
    covers: ours(
      /^slice-(min|closed)$/,
      says(/\(it is from \S+ValueSet/),
      valueIs((items) =>
        [items].flat().some((item) => [item?.coding].flat().some((coding) => coding?.code && !coding.system)),
      ),
    ),
  },
  {
    name: "an id in a fixed value",
    reason: "specification",
    why: "What a fixed value lacks must be missing. The validator passes over ids.",
    covers: ours(
      /^fixed$/,
      valueIs((value) => /"id":/.test(JSON.stringify(value ?? ""))),
    ),
  },
  {
    name: "the binding of a CodeableReference",
    reason: "specification",
    why: "It holds for the concept. The validator does not apply it.",
    covers: ours(/^binding$/, at(/CodeableReference\.concept$/)),
  },
  {
    name: "slices that are out of order around an item in no slice",
    reason: "specification",
    why: "The validator compares an item only with the one just before it.",
    covers: ours(/^slice-order$/, at(/\[([2-9]|\d\d+)\]$/), ({ path }, facts) =>
      elementsOf(facts).some(({ id, slicing }) => slicing?.rules === "open" && isWithin(path, id, 0)),
    ),
  },
  {
    name: "the length of an id or of markdown",
    reason: "specification",
    why: "maxLength holds for every type that is written as a string. The validator passes over these two.",
    covers: ours(/^max-length$/, ({ path, message }, facts) => {
      const isLong = valueAt(facts.resource, path).length > Number(/\d+/.exec(message));
      return isLong && /^(id|markdown)$/.test(facts.itemAt(path)?.type ?? "");
    }),
  },
  {
    name: "a fixed value or pattern of a name or an address",
    reason: "specification",
    why: "The validator counts a name's lists wrongly, looks for an address's postalCode under zip, and passes over its lines.",
    covers: either(
      theirs(/^Fixed_Type_Checks_DT_Name_/),
      theirs(
        /^(_DT_Fixed_Wrong|Profile_VAL_\w+)$/,
        stated(({ fixedHumanName, patternHumanName }) => fixedHumanName ?? patternHumanName),
      ),
      theirs(/^Profile_VAL_MissingElement$/, at(/\.zip$/)),
      // What holds such a name then meets no profile.
      theirs(
        /^(Validation_VAL_Profile_(Minimum_SLICE|NotSlice|NoMatch)|Reference_REF_CantMatchChoice)$/,
        (_, facts) =>
          allElementsOf(facts).some(
            (element) =>
              !elementsOf(facts).includes(element) && (element.fixedHumanName ?? element.patternHumanName),
          ),
      ),
      ours(/^(fixed|pattern)$/, says(/"(line|postalCode|district)":/)),
    ),
  },
  {
    name: "a discriminator that the validator cannot turn into an expression",
    reason: "specification",
    why: "The slice's value is a valid one. The validator says that it is not supported, or fails to quote it.",
    covers: cannotSlice(/: (Unsupported |Problem processing expression)/),
  },
  {
    name: "an identifier's use, period or assigner as a discriminator",
    reason: "specification",
    why: "The validator looks for the use in capitals, and so finds no item in the slice. It passes over the other two.",
    covers: (found, facts) =>
      allElementsOf(facts).some(
        ({ id, fixedIdentifier, patternIdentifier }) =>
          id.includes(":") &&
          ["use", "period", "assigner"].some((key) => (fixedIdentifier ?? patternIdentifier)?.[key]) &&
          isAbout(found, id.slice(0, id.lastIndexOf(":"))),
      ),
  },
  {
    name: "a slice that goes by a target that is not at hand",
    reason: "specification",
    why: "Practitioner/1 is a Practitioner. For the validator, resolve() is empty there, and the item is in no slice.",
    covers: (found, facts) =>
      /^(slice-(max|order)|Validation_VAL_Profile_(Minimum_SLICE|NotSlice))$/.test(found.rule) &&
      allElementsOf(facts).some(
        ({ path, slicing }) =>
          slicing?.discriminator?.some((by: any) => by.type === "type" && by.path.includes("resolve()")) &&
          isAbout(found, path) &&
          slotsOf(facts.resource).some(
            (slot) => slot.key === "reference" && isAbout(slot, path) && /\b[A-Z]\w+[/?]/.test(slot.value),
          ),
      ),
  },
  {
    name: "a rule on an element that holds itself",
    reason: "specification",
    why: "A nested item means the unconstrained element. The validator applies the outer item's rules again at some depths.",
    covers: theirs(/./, at(/\.(\w+)(\[\d+\])?\.(\w+\[\d+\]\.)?\1\[\d+\]/), ({ rule, message, path }, facts) =>
      facts
        .lineage(facts.resource.meta?.profile?.[0])
        .some(
          ({ url, derivation, differential }) =>
            derivation === "constraint" &&
            (/^PRIMITIVE_TOO_SHORT|_(Length|Regex|Integer_[GL]T)$/.test(rule) ||
              (rule + message).includes(url)) &&
            differential.element.some(
              ({ id }: any) => stepsOf(id).length > 0 && isWithin(path, id.split(".", 2).join(".")),
            ),
        ),
    ),
  },
  {
    name: "arithmetic on a positiveInt or an unsignedInt",
    reason: "specification",
    why: "Both are integers to FHIRPath. The validator's operators refuse them.",
    covers: theirs(/#/, says(/(invalid types \(|compare values of type )(positive|unsigned)Int/)),
  },
  {
    name: "a slice that goes by a binding, and a system that is only an extension",
    reason: "specification",
    why: "Such a Coding is in no value set, and so in no slice. The validator reports its own exception as an error.",
    covers: cannotSlice(/ memberOf .*"system" is null/),
  },
  {
    name: "%extension in a context invariant",
    reason: "specification",
    why: "It is the extension itself. For the validator it is empty.",
    covers: either(
      theirs(/^Profile_EXT_Not_Here$/, says(/%extension/)),
      ours(/^extension-context$/, says(/%extension/)),
    ),
  },
  {
    name: "whether a reference names a version",
    reason: "specification",
    why: "A type's versioning says whether it must or may not. The validator does not read it.",
    covers: ours(/^reference-version$/),
  },
  {
    name: "the decimal places of a number with an exponent",
    reason: "specification",
    why: "25e-1 has one. The validator counts the characters after a point.",
    covers: ours(/^decimal-places$/, (_, facts) =>
      /"value(Decimal)?":[\d.-]+e-\d/.test(toJson(facts.resource)),
    ),
  },
  {
    name: "the size of an attachment that has no data",
    reason: "specification",
    why: "Its size says how large it is. The validator holds only data to maxSize.",
    covers: ours(
      /^max-size$/,
      valueIs((value) => value.size !== undefined && value.data === undefined),
    ),
  },
  {
    name: "a limit on a quantity whose unit lacks its system or code",
    reason: "specification",
    why: "2 kg is below 5 kg. The validator warns that it needs a coded unit.",
    covers: ours(
      /^m(in|ax)-value$/,
      valueIs(({ system, code, unit }) => !(system && code) && typeof (code ?? unit) === "string"),
    ),
  },
  {
    name: "a reslice of a slice that goes by whether an element exists",
    reason: "specification",
    why: "It has its slice's rules. The validator looks for the discriminator in the reslice alone, and fails every instance.",
    covers: cannotSlice(/but slice \S+:\S+\/\S+ neither sets min/),
  },
  {
    name: "a slice that is a whole identifier and goes by its value",
    reason: "specification",
    why: "The item has that value. The validator looks for the whole identifier in the value, and finds no item in the slice.",
    covers: theirs(/^Validation_VAL_Profile_(Minimum_SLICE|NotSlice)$/, (found, facts) => {
      const elements = allElementsOf(facts);
      return elements.some(
        ({ id, slicing }) =>
          slicing?.discriminator?.some(({ path }: any) => path === "value") &&
          isAbout(found, id) &&
          elements.some(
            (slice) => slice.id.startsWith(`${id}:`) && (slice.fixedIdentifier ?? slice.patternIdentifier),
          ),
      );
    }),
  },
  {
    name: "replaceMatches() of several strings",
    reason: "specification",
    why: "FHIRPath gives that no result. The validator gives the first as it is, and igsmith replaces in it.",
    covers: (found, facts) =>
      isInvariant(found) &&
      [...found.message.matchAll(/([\w.]+)\.replaceMatches\(/g)].some(
        ([, input]) =>
          input!
            .split(".")
            .reduce(
              (items, name) => items.flatMap((item) => item?.[name] ?? []),
              [valueAt(facts.resource, found.path)],
            ).length > 1,
      ),
  },
];
