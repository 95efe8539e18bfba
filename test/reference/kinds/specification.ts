// Disagreements about FHIR's own rules, in which the specification is on igsmith's side.
import { R5 } from "../../../generator/versions/r5.js";
import { entries } from "../../../packages/runtime/src/guards/index.js";
import { valueAt } from "../compare.js";
import {
  at,
  either,
  elementsOf,
  noted,
  ours,
  says,
  TERMINOLOGY,
  theirs,
  valueIs,
  type Kind,
} from "./kind.js";

const isTypeAndId = (reference: string): boolean =>
  entries.isResourceType(/^(\w+)\/[^/]/.exec(reference)?.[1] ?? "");

export const SPECIFICATION: Kind[] = [
  {
    name: "a question mark in a reference that is no search",
    reason: "specification",
    why: "A relative reference is a type and an id. The validator refuses only white space in one.",
    covers: ours(
      /^reference-format$/,
      valueIs((value) => /^[^A-Z:]*\?/.test(value)),
    ),
  },
  {
    name: "a link in a narrative to an anchor that is not there",
    reason: "specification",
    why: "FHIR has no rule against it, and published examples have such links. igsmith warns.",
    covers: theirs(/^Type_Specific_Checks_DT_XHTML_Resolve$/, noted(/names an id or anchor/)),
  },
  {
    name: "a range of R5 whose bounds have no coded unit",
    reason: "specification",
    why: "Bounds with the same unit, or with none, must be in order. The validator finds them not comparable without a code.",
    covers: ours(
      /^rng-2$/,
      valueIs(({ low, high }) => !low.code && !high.code && low.unit === high.unit && low.value > high.value),
    ),
  },
  {
    name: "a value that is only white space",
    reason: "specification",
    why: "It does not have the form of a code, URI or date, and is not a fixed value. The validator only warns.",
    covers: ours(
      /^(format|absolute-uri|fixed|pattern|binding|regex|min-length)$/,
      valueIs((value) => value === " "),
    ),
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
    name: "an attachment whose hash, size or data is only an extension",
    reason: "specification",
    why: "Any primitive can be. The validator tries to read the value that is not there.",
    covers: theirs(
      /^TYPE_SPECIFIC_CHECKS_DT_ATT_(B64_DECODE_FAIL|SIZE_INVALID)$/,
      says(/is null$|Size null /),
    ),
  },
  {
    name: "an absolute URL in a Composition that leads out of its document",
    reason: "specification",
    why: "What a Composition refers to must be in the Bundle. The validator lets one pass in a section, or if it is not RESTful.",
    covers: ours(
      /^bundle-reference$/,
      valueIs((value) => /^https?:/.test(value?.reference)),
      either(
        at(/\.section\[\d+\]\.entry/),
        valueIs(({ reference }) => !isTypeAndId(reference.split("/").slice(-2).join("/"))),
      ),
    ),
  },
  {
    name: "a version in the URL of an unknown extension",
    reason: "specification",
    why: "An extension's URL has no version. The validator refuses one only if it has the definition.",
    covers: ours(
      /^extension-url$/,
      valueIs((value) => /^https?:\S+\|/.test(value)),
    ),
  },
  {
    name: "two dates that differ in precision",
    reason: "specification",
    why: "2020 is not after 2020-10-26, but R4's expressions are empty there.",
    covers: theirs(
      /(Task#inv-1|#per-1)$/,
      valueIs((value) =>
        [value?.authoredOn ?? value?.start, value?.lastModified ?? value?.end].every(
          (date, index, both) =>
            typeof date === "string" &&
            date.slice(0, 4) === String(both[1 - index]).slice(0, 4) &&
            date.length !== both[1 - index].length,
        ),
      ),
    ),
  },
  {
    name: "an id that a snapshot shares with its differential",
    reason: "specification",
    why: "Only the id of an element definition may stand in both. The validator forgets all ids at the snapshot.",
    covers: ours(/^duplicate-id$/, at(/\.(snapshot|differential)\./)),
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
    name: "the boundary of a decimal with a negative exponent",
    reason: "specification",
    why: "1.5e-3 is a decimal. The validator fails an invariant that takes its boundary.",
    covers: theirs(/#/, says(/Character - is neither a decimal digit/)),
  },
  {
    name: "an extension where R5's own examples have it",
    reason: "specification",
    why: "The current extensions pack no longer allows it there.",
    covers: theirs(/^Extension_EXTP_Context_Wrong_VER$/, ({ message }) => {
      const context = R5.laterContexts[/^The extension \S+\/([\w-]+)/.exec(message)?.[1] ?? ""];
      return context !== undefined && message.includes(context);
    }),
  },
  {
    name: "a code of urn:ietf:rfc:3986 whose scheme has capitals",
    reason: "specification",
    why: "A scheme may have any letter case. The validator takes only small letters.",
    covers: theirs(
      /^Unknown_Code_in$/,
      says(/^Unknown code '[A-Z][\w+.-]*:\S+' in the CodeSystem 'urn:ietf:rfc:3986'/),
    ),
  },
  {
    name: "a time with a fraction of a second",
    reason: "specification",
    why: "FHIR's pattern for a time allows one. The validator's does not.",
    covers: theirs(
      /^Type_Specific_Checks_DT_Time_Valid$/,
      valueIs((value) => /^([01]\d|2[0-3])(:[0-5]\d){2}\.\d{1,9}$/.test(value)),
    ),
  },
];
