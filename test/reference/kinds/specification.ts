// Disagreements in which the specification is on igsmith's side.
import { entries } from "../../../packages/runtime/src/guards/index.js";
import { isWithin, valueAt } from "../compare.js";
import {
  at,
  either,
  elementsOf,
  leavesTypeOut,
  noted,
  ours,
  says,
  snapshot,
  TERMINOLOGY,
  theirs,
  valueIs,
  type Kind,
} from "./kind.js";

const isTypeAndId = (reference: string): boolean =>
  entries.isResourceType(/^(\w+)\/[^/]/.exec(reference)?.[1]);

export const SPECIFICATION: Kind[] = [
  {
    name: "the type that a search names",
    reason: "specification",
    why: "Group?name=a cannot lead to a Patient. The validator reads no type from a search.",
    covers: ours(
      /^reference-type$/,
      valueIs((value) => /^\w+\?/.test(value?.reference)),
    ),
  },
  {
    name: "an element with only an id",
    reason: "specification",
    why: "ele-1 does not count the id as a child.",
    covers: ours(
      /^ele-1$/,
      valueIs((value) => Object.keys(value ?? {}).join() === "id"),
    ),
  },
  {
    name: "a value that is only white space",
    reason: "specification",
    why: "It does not have the form of a code, URI or date, and is not a fixed value. The validator only warns.",
    covers: ours(
      /^(format|absolute-uri|fixed|pattern)$/,
      valueIs((value) => value === " "),
    ),
  },
  {
    name: "white space in base64",
    reason: "specification",
    why: "R4's pattern for base64Binary allows it.",
    covers: theirs(/^TYPE_SPECIFIC_CHECKS_DT_ATT_B64_DECODE_FAIL$/, says(/character (20|a|d)$/)),
  },
  {
    name: "an unknown modifier extension",
    reason: "specification",
    why: "Data with one cannot be read safely. The validator's switch for unknown extensions lets modifiers pass too.",
    covers: ours(/^unknown-modifier$/),
  },
  {
    name: "an invariant of R4 that is empty where a value is absent",
    reason: "specification",
    why: "Its words ask nothing then, and igsmith goes by them. docs/fhirpath.md lists these corrections.",
    covers: either(
      theirs(
        /#rng-2$/,
        valueIs((range) => typeof range?.low?.value !== "number" || typeof range?.high?.value !== "number"),
      ),
      theirs(
        /#vs-1$/,
        valueIs((value) => value?.extension !== undefined && value.start === undefined),
      ),
      theirs(
        /#(msq-3|md-1|ras-2|mdd-1|per-1)$|Task#inv-1$/,
        valueIs((value) =>
          Object.keys(value ?? {}).some((key) => key[0] === "_" && !(key.slice(1) in value)),
        ),
      ),
    ),
  },
  {
    name: "the units of a range",
    reason: "specification",
    why: "A quantity's code says what its unit is. The validator compares the text in unit.",
    covers: either(
      ours(
        /^rng-2$/,
        valueIs(
          (range) => range?.low?.code !== range?.high?.code || range?.low?.system !== range?.high?.system,
        ),
      ),
      theirs(
        /#rng-2$/,
        valueIs((range) => range?.low?.unit !== range?.high?.unit),
      ),
    ),
  },
  {
    name: "a code of urn:ietf:rfc:3986 that the validator does not look at",
    reason: "specification",
    why: "It must be a URI, whatever other codings its concept has.",
    covers: ours(/^absolute-uri$/, at(/\.code$/)),
  },
  {
    name: "a list and its extensions of different lengths",
    reason: "specification",
    why: "FHIR's JSON fills both lists with null, so that they line up.",
    covers: ours(/^alignment$/),
  },
  {
    name: "what a parent profile requires below a sliced element",
    reason: "specification",
    why: "A profile answers to its parents, but the validator's snapshots of these drop it.",
    covers: ours(/^required$/, at(/\.identifier\[\d+\]\.(system|value)$/), ({ path }, facts) =>
      facts.ours.some((issue) => issue.path === path && /davinci.*practitioner/.test(issue.profile ?? "")),
    ),
  },
  {
    name: "a discriminator that a slice gives no value",
    reason: "specification",
    why: "The fault is the profile's, and breaks no rule for the instance. The validator fails every instance that has the element.",
    covers: (_, facts) =>
      facts.theirs.some(
        ({ id, message }) => id === "SLICING_CANNOT_BE_EVALUATED" && /does not have fixed/.test(message),
      ),
  },
  {
    name: "the outcome of a search with no fullUrl",
    reason: "specification",
    why: "R4's own example has none.",
    covers: theirs(
      /^BUNDLE_BUNDLE_ENTRY_FULLURL_REQUIRED$/,
      valueIs((entry) => entry?.search?.mode === "outcome"),
    ),
  },
  {
    name: "an entry whose resource is empty",
    reason: "specification",
    why: "R4's own example has one. The validator takes it for no resource.",
    covers: theirs(
      /#bdl-5$/,
      valueIs((entry) => Object.keys(entry?.resource ?? {}).join() === "resourceType"),
    ),
  },
  {
    name: "an empty list of primitives",
    reason: "specification",
    why: "FHIR's JSON has no empty lists. The validator refuses only those of other types.",
    covers: ours(/^empty$/, says(/An array/)),
  },
  {
    name: "an attachment whose hash, size or data is only an extension",
    reason: "specification",
    why: "Any primitive can be. The validator tries to read the value that is not there.",
    covers: theirs(
      /^TYPE_SPECIFIC_CHECKS_DT_ATT_(B64_DECODE_FAIL|SIZE_INVALID)$/,
      says(/is null$|Size null /),
    ),
  },
  {
    name: "a code in the slice for strings",
    reason: "specification",
    why: "A choice's valueCode is not its valueString. The validator holds it to that slice too.",
    covers: theirs(
      /^(Type_Specific_Checks_DT_Primitive_Length|_DT_Fixed_Wrong)$/,
      at(/\.ofType\(code\)$/),
      either(says(/maximum length/), says(/:valueString/)),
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
    name: "openAtEnd",
    reason: "specification",
    why: "The validator lets items that are in no slice come first.",
    covers: ours(/^slice-order$/, says(/the items that are in no slice/)),
  },
  {
    name: "a maximum on a date",
    reason: "specification",
    why: "The validator does not apply maxValue to a dateTime.",
    covers: ours(/^max-value$/, at(/DateTime$/)),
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
    name: "a closed slicing of a choice that leaves a type out",
    reason: "specification",
    why: "The validator's snapshot opens the slicing, and so keeps the type.",
    covers: either(ours(/^choice-type$/, leavesTypeOut), snapshot(/^(types|slicing)$/, leavesTypeOut)),
  },
  {
    name: "a fixed value as a discriminator",
    reason: "specification",
    why: "The validator sorts items into slices as if a fixed CodeableConcept were a pattern.",
    covers: (found, facts) =>
      found.side !== "snapshot" &&
      /category/.test(found.path + found.message) &&
      elementsOf(facts).some(
        ({ id, fixedCodeableConcept }) => /\.category:\w+$/.test(id) && fixedCodeableConcept,
      ) &&
      [facts.resource.category]
        .flat()
        .some(
          (item) => /"(text|id|extension)":/.test(JSON.stringify(item ?? "")) || item?.coding?.length > 1,
        ),
  },
  {
    name: "an open slicing of a choice in a derived profile",
    reason: "specification",
    why: "The validator's snapshot closes it, though neither profile says so.",
    covers: theirs(/^Validation_VAL_Profile_NotSlice$/, at(/\.ofType\(\w+\)$/), (_, facts) =>
      elementsOf(facts).some(({ id, slicing }) => id?.endsWith("[x]") && slicing?.rules === "open"),
    ),
  },
  {
    name: "a slice whose pattern is an identifier's type",
    reason: "specification",
    why: "The validator puts an identifier of another type in the slice, and then refuses its type.",
    covers: theirs(
      /^TYPE_CHECKS_PATTERN_CC$/,
      at(/\.identifier\[\d+\]\.type$/),
      says(/identifier-type-de-basis, code GKV/),
    ),
  },
  {
    name: "a Coding with a system and no code",
    reason: "specification",
    why: "Its code is optional. The validator looks up an empty one.",
    covers: theirs(
      /^Unknown_Code_in_Version$/,
      says(/^Unknown code ' '/),
      valueIs((code) => code === undefined),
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
    name: "a section's entry that is outside its document",
    reason: "specification",
    why: "What a Composition refers to must be in the Bundle. The validator lets an absolute URL pass.",
    covers: ours(
      /^bundle-reference$/,
      at(/\.section\[\d+\]\.entry/),
      valueIs((value) => /^https?:/.test(value?.reference)),
    ),
  },
  {
    name: "a task's dates that differ in precision",
    reason: "specification",
    why: "2020 is not before 2020-10-26, but the expression of inv-1 is empty there.",
    covers: theirs(
      /Task#inv-1$/,
      valueIs(
        (task) =>
          [task?.authoredOn, task?.lastModified].every(
            (date, index, both) =>
              typeof date === "string" && date.slice(0, 4) === String(both[1 - index]).slice(0, 4),
          ) && task.authoredOn.length !== task.lastModified.length,
      ),
    ),
  },
  {
    name: "an item's text that is not the Questionnaire's",
    reason: "specification",
    why: "R5 says that the two should be the same, and that this cannot be enforced. R4 has no such rule. igsmith warns.",
    covers: theirs(/^Questionnaire_QR_Item_Text$/, noted(/Expected the text that the Questionnaire has/)),
  },
  {
    name: "base64 with other characters",
    reason: "specification",
    why: "Its pattern has no colon or hyphen. The validator passes over them if the rest has the right length.",
    covers: ours(
      /^format$/,
      says(/^Expected base64/),
      valueIs((value) => /[^\w\s+/=]/.test(value)),
    ),
  },
  {
    name: "the system of a Coding or Quantity that has no code",
    reason: "specification",
    why: "It must name a code system all the same. The validator looks at it only with a code.",
    covers: ours(
      /^(absolute-uri|code-system)$/,
      at(/(?<![iI]dentifier(\[\d+\])?)\.system$/),
      ({ path }, { resource }) => typeof valueAt(resource, path.replace(/system$/, "code")) !== "string",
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
    name: "an invariant on the type of a target that is not at hand",
    reason: "specification",
    why: "Practitioner/1 is a Practitioner, as the invariant's words mean it. For the validator, resolve() is empty there.",
    covers: ours(/./, ({ rule, path }, facts) =>
      elementsOf(facts, facts.ours.find((issue) => issue.rule === rule && issue.path === path)?.profile)
        .flatMap(({ constraint = [] }) => constraint)
        .some(({ key, expression }) => key === rule && /resolve\(\) is /.test(expression)),
    ),
  },
  {
    name: "a Coding whose system has a rare scheme",
    reason: "specification",
    why: "It may be any URI. The validator takes only a few schemes, and only where the Coding has no binding to check.",
    covers: theirs(
      /^Terminology_TX_System_Relative$/,
      valueIs((value) => /^mailto:/.test(value?.system)),
    ),
  },
  {
    name: "an empty string with an extension",
    reason: "specification",
    why: "FHIR's JSON has no empty strings. The validator takes it for no value.",
    covers: ours(/^empty$/, ({ path }, { resource }) => valueAt(resource, `${path}.extension`) !== undefined),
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
    name: "a link id that is answered twice at the top of a response",
    reason: "specification",
    why: "The words and the expression of SDC's sdcqr-2 both forbid it.",
    covers: ours(/^sdcqr-2$/, (_, { resource }) => {
      const ids = [resource.item].flat().flatMap((item) => (item?.answer ? item.linkId : []));
      return new Set(ids).size < ids.length;
    }),
  },
  {
    name: "a reference of a Composition or MessageHeader that is not Type/id",
    reason: "specification",
    why: "Its target must be in the Bundle. The validator looks only for one that starts with a type and has an id.",
    covers: ours(
      /^bundle-reference$/,
      valueIs((value) => !/^[a-z]+:/.test(value?.reference) && !isTypeAndId(value?.reference)),
    ),
  },
  {
    name: "the type of a Reference that has no URL",
    reason: "specification",
    why: "It must be one that the element allows. The validator looks at type only beside a reference.",
    covers: ours(
      /^reference-type$/,
      valueIs((value) => value?.type !== undefined && typeof value.reference !== "string"),
    ),
  },
  {
    name: "the type that a CodeableReference names",
    reason: "specification",
    why: "Its targets are limited as a Reference's are. The validator checks only a target that it has found.",
    covers: ours(/^reference-type$/, at(/\.reference$/), ({ path }, { resource }) =>
      Object.keys(valueAt(resource, path.replace(/\.reference$/, "")) ?? {}).every((key) =>
        /^(id|extension|concept|reference)$/.test(key),
      ),
    ),
  },
  {
    name: "a code of R5's value set of the resource types of all versions",
    reason: "specification",
    why: "The code is in it. The validator's lookup throws an exception, which it reports as an error.",
    covers: theirs(TERMINOLOGY, says(/version-independent-all-resource-types.*"system" is null/)),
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
    name: "an entry of a POST that has references and no fullUrl",
    reason: "specification",
    why: "R4 lets a POST do without one.",
    covers: theirs(
      /^Bundle_BUNDLE_(Entry_NoFullUrl|FullUrl_Missing)$/,
      ({ path }, { resource }) =>
        valueAt(resource, `${/^.*\.entry\[\d+\]/.exec(path)?.[0]}.request.method`) === "POST",
    ),
  },
  {
    name: "an absolute URL with the name of a datatype in it",
    reason: "specification",
    why: "A reference may be any absolute URL. The validator takes …/Coding/ICD10 for a reference to a Coding.",
    covers: theirs(
      /^Reference_REF_BadTargetType2$/,
      ({ message }) =>
        !entries.isResourceType(
          /^The type '(\w+)' implied by the reference URL http/.exec(message)?.[1] ?? "Patient",
        ),
    ),
  },
  {
    name: "an unknown extension in a closed slicing on an address's line",
    reason: "specification",
    why: "It is in none of the slices. The validator lets it pass.",
    covers: ours(
      /^slice-closed$/,
      at(/\.line\[\d+\]\.extension\[\d+\]$/),
      noted(/does not know the extension/),
    ),
  },
  {
    name: "a search as a reference in an entry of R5 whose fullUrl is a URN",
    reason: "specification",
    why: "Only a transaction may hold one. The validator does not look at a relative reference there.",
    covers: ours(
      /^reference-format$/,
      valueIs((value) => /^\w+\?\w+=/.test(value)),
      ({ path }, { resource }) =>
        /^urn:/.test(valueAt(resource, `${/^.*\.entry\[\d+\]/.exec(path)?.[0]}.fullUrl`)),
    ),
  },
  {
    name: "the boundary of a decimal with a negative exponent",
    reason: "specification",
    why: "1.5e-3 is a decimal. The validator fails an invariant that takes its boundary.",
    covers: theirs(/#/, says(/Character - is neither a decimal digit/)),
  },
];
