// The disagreements that are known, each with its reason. Keep a kind as narrow as its reason.
import { addedContexts } from "../../generator/emit/guards/added-contexts.js";
import { isResourceType } from "../../packages/runtime/src/guards/references/resource-types.js";
import { isSameElement, isWithin, valueAt, type Disagreement, type OurIssue } from "./compare.js";
import type { TheirError } from "./hl7-validator.js";

export interface Case {
  /** The instance, or the profile whose snapshot is compared. */
  resource: any;
  /** A profile and those that it derives from. */
  lineage(url: string): any[];
  /** Whether all the codes of a system are loaded. */
  knowsSystem(url: string): boolean;
  ours: readonly OurIssue[];
  theirs: readonly TheirError[];
}

type Test = (found: Disagreement, facts: Case) => boolean;

export interface Kind {
  name: string;
  /**
   * - `server`: one of the two would need a terminology server, or a package that is not at hand.
   * - `not-checked`: igsmith says so, at that element or one around it.
   * - `specification`: it is on igsmith's side.
   * - `consequence`: both find the fault, and differ in what else they report because of it.
   * - `gap`: the validator is right, and igsmith says nothing.
   */
  reason: "server" | "not-checked" | "specification" | "consequence" | "gap";
  why: string;
  covers: Test;
}

const only =
  (side: Disagreement["side"]) =>
  (rule: RegExp, ...tests: Test[]): Test =>
  (found, facts) =>
    found.side === side && rule.test(found.rule) && tests.every((test) => test(found, facts));
const [ours, theirs, snapshot] = [only("ours"), only("theirs"), only("snapshot")];
const either =
  (...tests: Test[]): Test =>
  (found, facts) =>
    tests.some((test) => test(found, facts));

const says =
  (text: RegExp): Test =>
  ({ message }) =>
    text.test(message);
const at =
  (place: RegExp): Test =>
  ({ path }) =>
    place.test(path);
const valueIs =
  (test: (value: any) => boolean): Test =>
  ({ path }, { resource }) =>
    test(valueAt(resource, path));

/** igsmith has a note or warning with these words, at the element, around it or just inside it. */
const noted =
  (words: RegExp): Test =>
  ({ path }, facts) =>
    facts.ours.some(
      (issue) =>
        issue.severity !== "error" &&
        words.test(issue.message) &&
        (isWithin(path, issue.path) || isSameElement(path, issue.path)),
    );

/** What a profile's differentials say; by default those of the case's own profile. */
function elementsOf(
  { resource, lineage }: Case,
  url: string = resource.meta?.profile?.[0] ?? resource.url,
): any[] {
  return lineage(String(url)).flatMap(({ differential }) => differential?.element ?? []);
}

/** Whether the profile, or an extension that it names, closes the slicing of a choice with a type left out. */
const leavesTypeOut: Test = (_, facts) => {
  const own = elementsOf(facts);
  const named = own.flatMap(({ type = [] }) => type.flatMap(({ profile = [] }: any) => profile));
  return [own, ...named.map((url) => elementsOf(facts, url))].some((elements) =>
    elements.some(({ id, slicing, type }) => {
      const slices = elements.filter((other) => other.sliceName && other.id === `${id}:${other.sliceName}`);
      return id?.endsWith("[x]") && slicing?.rules === "closed" && slices.length < (type?.length ?? Infinity);
    }),
  );
};

/** igsmith has an error of this rule at the element, or inside it. */
const hasError = (facts: Case, rule: RegExp, path: string): boolean =>
  facts.ours.some(
    (issue) => issue.severity === "error" && rule.test(issue.rule) && isWithin(issue.path, path),
  );

const isInvariant = ({ side, rule, code }: Disagreement): boolean =>
  side === "ours" ? code === "invariant" && rule !== "ele-1" : /#|DOM3/.test(rule);

const GRAMMARS = /unitsofmeasure\.org|urn:ietf:bcp:(13|47)/;
const MALFORMED = /^(json-type|resource-type|unknown-property|empty|ele-1|choice)$/;
const BUNDLE_LINKS =
  /^(bundle-(reference|reachable|link)$|Bundle_BUNDLE_(Entry|FullUrl)_|BUNDLE_BUNDLE_ENTRY_(NOT)?FOUND|BUNDLE_SEARCH_ENTRY_WRONG)/;
const TERMINOLOGY =
  /^(Terminology_TX_(NoValid|Confirm)|UNABLE_TO_INFER_CODESYSTEM|UNKNOWN_CODESYSTEM|Unknown_Code|None_of_the_provided)/;
const DEFINITION_SENSE =
  /^(CONCEPTMAP|SM|MEASURE|IG|SD|ED|VALUESET|CODESYSTEM|SEARCHPARAMETER|CAPABILITYSTATEMENT|OPDEF|CodeSystem_CS|ERROR_GENERATING|VALIDATION_HL7)_/;

export const KINDS: Kind[] = [
  {
    name: "the system of a coding in a CodeableConcept",
    reason: "server",
    why: "The validator leaves a system that it has not loaded to the server, and so does not see that it is relative or a value set.",
    covers: ours(/^(absolute-uri|code-system)$/, at(/\.coding\[\d+\]\.system$/)),
  },
  {
    name: "a code that R4's copy of a code system lacks",
    reason: "server",
    why: "The copies date from 2019, so igsmith only warns. The current version would decide.",
    covers: theirs(/^Unknown_Code_in_Version$/, noted(/not in the loaded version of the code system/)),
  },
  {
    name: "a version of a code system that is not loaded",
    reason: "server",
    why: "The validator fails a code whose system it cannot find in the version that is named.",
    covers: theirs(/^UNKNOWN_CODESYSTEM_VERSION$/),
  },
  {
    name: "a code of a system that is not loaded, under a required binding",
    reason: "server",
    why: "The validator leaves such a code to the server, even where the value set has no code of that system.",
    covers: ours(/^binding$/, ({ path }, facts) => {
      const value = valueAt(facts.resource, path);
      return [value?.coding ?? value]
        .flat()
        .some((coding) => typeof coding?.system === "string" && !facts.knowsSystem(coding.system));
    }),
  },
  {
    name: "a UCUM unit, language tag or MIME type",
    reason: "server",
    why: "igsmith reads these by their grammars. The validator asks a server, and offline passes or fails them unseen.",
    covers: either(
      ours(/^code-system$/, ({ path }, { resource }) =>
        GRAMMARS.test(valueAt(resource, path.replace(/code$/, "system"))),
      ),
      ours(/^binding$/, says(/ValueSet\/(mimetypes|all-languages|ucum-units)/)),
      theirs(TERMINOLOGY, either(says(/ValueSet\/(mimetypes|all-languages)/), says(GRAMMARS))),
    ),
  },
  {
    name: "a context that HL7's extension pack adds",
    reason: "server",
    why: "The validator loads that package when it is online, and here has only R4's own contexts.",
    covers: theirs(
      /^Extension_EXTP_Context_Wrong$/,
      ({ message }) => addedContexts(/^The extension (\S+)/.exec(message)?.[1] ?? "").length > 0,
    ),
  },
  {
    name: "a slice that goes by a binding",
    reason: "server",
    why: "Offline, the validator cannot confirm a code of SNOMED CT or LOINC even where the value set lists it.",
    covers: theirs(/^Validation_VAL_Profile_Minimum_SLICE$/, ({ message }, facts) => {
      const [, slice, profile] = /^Slice '(.*?)'.*\(from (\S+)\)/.exec(message) ?? [];
      return elementsOf(facts, profile).some(
        ({ id, binding }) => id === slice && binding?.strength === "required",
      );
    }),
  },
  {
    name: "a profile whose snapshot needs another package",
    reason: "server",
    why: "The validator derives no snapshot where a parent or an extension is missing. igsmith leaves out only that part.",
    covers: (_, facts) => facts.theirs.some(({ id }) => id === "Validation_VAL_Profile_NoSnapshot"),
  },
  {
    name: "a slice whose extension is in another package",
    reason: "server",
    why: "The validator stops at a slicing when it lacks the definition of one of its slices.",
    covers: (_, facts) =>
      facts.theirs.some(
        ({ id, message }) =>
          id === "SLICING_CANNOT_BE_EVALUATED" &&
          /could not be resolved|Unable to resolve profile/.test(message),
      ),
  },
  {
    name: "an invariant that cannot be decided offline",
    reason: "not-checked",
    why: "It needs a unit conversion, a value set or the target of a reference.",
    covers: theirs(/#/, (found, facts) =>
      noted(new RegExp(`The invariant ${found.rule.replace(/.*#/, "").replace(/\W/g, ".")} is not checked`))(
        found,
        facts,
      ),
    ),
  },
  {
    name: "a value set that cannot be expanded offline",
    reason: "not-checked",
    why: "The validator fails some of the codes that it cannot confirm.",
    covers: theirs(TERMINOLOGY, noted(/cannot be expanded offline/)),
  },
  {
    name: "a slice that cannot be decided offline",
    reason: "not-checked",
    why: "The validator takes an item whose membership it cannot confirm for no member.",
    covers: theirs(
      /^(Validation_VAL_Profile_(Minimum_SLICE|NotSlice)|SLICING_CANNOT_BE_EVALUATED)$/,
      noted(/whether this is the slice/),
    ),
  },
  {
    name: "an extension whose definition is not loaded",
    reason: "not-checked",
    why: "The validator knows a few extensions by itself, and refuses those of another FHIR version without their package.",
    covers: theirs(/^Extension_EXT_(Type|Version_Invalid)$/, noted(/does not know the extension/)),
  },
  {
    name: "whether a definition makes sense",
    reason: "not-checked",
    why: "The validator also checks the codes, paths and expressions that a definition names.",
    covers: theirs(DEFINITION_SENSE, noted(/beyond its structure and invariants/)),
  },
  {
    name: "the type of a reference that is not Type/id",
    reason: "specification",
    why: "Group?name=a, Group/ and Nothing/1 cannot lead to a Patient. The validator reads no type from them.",
    covers: ours(
      /^reference-type$/,
      valueIs(
        (value) =>
          /^\w+(\?|\/$)/.test(value?.reference) ||
          !isResourceType(/^(\w+)\//.exec(value?.reference)?.[1] ?? "Patient"),
      ),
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
    why: "It does not have the form of a code, URI or date. The validator only warns.",
    covers: ours(
      /^(format|absolute-uri)$/,
      valueIs((value) => value === " "),
    ),
  },
  {
    name: "an absolute URI with a rare scheme",
    reason: "specification",
    why: "A system may be any URI. The validator takes only a few schemes for absolute.",
    covers: theirs(
      /^(Type_Specific_Checks_DT_Identifier_System|Terminology_TX_System_Relative)$/,
      valueIs((value) => /^mailto:/.test(value?.system ?? value)),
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
    name: "a code of urn:ietf:rfc:3986 outside a CodeableConcept",
    reason: "specification",
    why: "It must be a URI there too.",
    covers: ours(/^absolute-uri$/, at(/(?<!\.coding\[\d+\])\.code$/)),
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
    name: "the parts of an extension whose URL is at fault",
    reason: "consequence",
    why: "The validator also refuses their relative URLs.",
    covers: theirs(/^Extension_EXT_URL_Absolute$/, ({ path }, facts) =>
      hasError(facts, /./, `${path.replace(/\.extension\[\d+\][^.]*$/, "")}.url`),
    ),
  },
  {
    name: "the items after one that is no object",
    reason: "consequence",
    why: "The validator drops that item, so its indexes for the later ones are too low.",
    covers: ({ path }, facts) =>
      facts.ours.some(
        (issue) =>
          issue.rule === "json-type" &&
          /\]$/.test(issue.path) &&
          isWithin(path, issue.path.replace(/\[\d+\]$/, "")),
      ),
  },
  {
    name: "a #id in a value that both refuse",
    reason: "consequence",
    why: "igsmith still takes it for a link to the contained resource.",
    covers: theirs(/^CONTAINED_ORPHAN_DOM3$/, ({ message }, facts) =>
      facts.ours.some(
        ({ severity, path }) =>
          severity === "error" && message.includes(`'${String(valueAt(facts.resource, path)).slice(1)}'`),
      ),
    ),
  },
  {
    name: "a relative system that is the id of a code system",
    reason: "consequence",
    why: "The validator looks the code up in that one.",
    covers: theirs(/^Unknown_Code_in_Version$/, ({ path }, facts) =>
      hasError(facts, /^absolute-uri$/, path.replace(/code$/, "system")),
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
    name: "an attachment whose hash or data is only an extension",
    reason: "specification",
    why: "Any primitive can be. The validator tries to decode the value that is not there.",
    covers: theirs(/^TYPE_SPECIFIC_CHECKS_DT_ATT_B64_DECODE_FAIL$/, says(/is null$/)),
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
    covers: ours(/./, ({ path }, facts) =>
      facts.ours.some(
        (issue) =>
          issue.rule === "slice-max" &&
          /at most 0 /.test(issue.message) &&
          /\.(contained|identifier|category)$/.test(issue.path) &&
          isWithin(path, issue.path),
      ),
    ),
  },
  {
    name: "openAtEnd",
    reason: "specification",
    why: "The validator lets items that are in no slice come first.",
    covers: ours(/^slice-order$/, says(/the items that are in no slice/)),
  },
  {
    name: "a limit on a date",
    reason: "specification",
    why: "The validator does not apply minValue and maxValue to a dateTime.",
    covers: ours(/^(min|max)-value$/, at(/DateTime$/)),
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
      [facts.resource.category].flat().some((item) => item?.text !== undefined || item?.coding?.length > 1),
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
    name: "an invariant or slice over malformed JSON",
    reason: "consequence",
    why: "The validator leaves out what it cannot read before it goes on, and igsmith does not.",
    covers: (found, facts) =>
      (isInvariant(found) ||
        /^slice-|^Validation_VAL_Profile_(Maximum|Minimum_SLICE|NotSlice)$/.test(found.rule)) &&
      hasError(facts, MALFORMED, /DOM3|dom-3/.test(found.rule) ? "" : found.path),
  },
  {
    name: "the links of a Bundle whose entries are at fault",
    reason: "consequence",
    why: "With a fullUrl, id or type that both refuse, they differ in which links are then broken.",
    covers: (found, facts) =>
      BUNDLE_LINKS.test(found.rule) &&
      facts.ours.some(
        ({ severity, rule, path }) =>
          (severity === "error" && /^(bundle-full-url|bdl-(7|11|12))$/.test(rule)) ||
          (severity === "error" && /(^Bundle\.type|\.fullUrl|\.resource(\.id)?|\.search\.mode)$/.test(path)),
      ),
  },
  {
    name: "which items are out of order",
    reason: "consequence",
    why: "The validator compares an item only with the one just before it.",
    covers: ours(/^slice-order$/, ({ path }, facts) =>
      facts.theirs.some(
        (error) =>
          /_(SliceOrder|NotSlice)$/.test(error.id) && isWithin(error.path, path.replace(/\[\d+\]$/, ""), 0),
      ),
    ),
  },
  {
    name: "which of two elements with one id is the duplicate",
    reason: "consequence",
    why: "igsmith goes by the order of the JSON, and the validator by that of the definition.",
    covers: ({ rule }, facts) =>
      /^duplicate.id$/i.test(rule) &&
      hasError(facts, /^duplicate-id$/, "") &&
      facts.theirs.some(({ id }) => id === "DUPLICATE_ID"),
  },
  {
    name: "the codes of a resource whose language both refuse",
    reason: "consequence",
    why: "The validator then fails each bound code too.",
    covers: theirs(TERMINOLOGY, says(/Invalid displayLanguage/)),
  },
  {
    name: "a concept with one coding that both refuse",
    reason: "consequence",
    why: "The validator then fails the binding too, though another coding meets it.",
    covers: theirs(/^Terminology_TX_NoValid_1_CC$/, ({ path }, facts) =>
      hasError(facts, /^(code-system|format|absolute-uri)$/, path),
    ),
  },
  {
    name: "a condition on an item that does not exist",
    reason: "consequence",
    why: "igsmith reports it at the condition's question, and the validator at the item.",
    covers: ({ rule }, facts) =>
      /^(enable-when|Questionnaire_Q_EnableWhen_NoTarget)$/.test(rule) &&
      hasError(facts, /^enable-when$/, "") &&
      facts.theirs.some(({ id }) => id === "Questionnaire_Q_EnableWhen_NoTarget"),
  },
  {
    name: "a system that is the URL of a profile or extension",
    reason: "gap",
    why: "The validator looks for the code among its elements, and igsmith takes it for a system that it does not know.",
    covers: theirs(/^Unknown_Code_in_Version$/, says(/in the CodeSystem '\S*\/StructureDefinition\//)),
  },
  {
    name: "a fixed decimal written with more digits",
    reason: "gap",
    why: "Guards compare the numbers, so 1.0 passes for a fixed 1.",
    covers: theirs(/^_DT_Fixed_Wrong$/, says(/^Value is '(\d+)\.0+' but is fixed to '\1'/)),
  },
  {
    name: "an identifier whose system is the page of RFC 4122",
    reason: "gap",
    why: "The validator has a rule of its own for that one system.",
    covers: theirs(/^TYPE_SPECIFIC_CHECKS_DT_IDENTIFIER_IETF_SYSTEM_WRONG/),
  },
  {
    name: "a URL in the place of a reference's id",
    reason: "gap",
    why: "Guards read no type from Organization/https://…, and so leave its target alone.",
    covers: theirs(
      /^Reference_REF_BadTargetType2$/,
      valueIs((value) => /^\w+\/https?:/.test(value?.reference)),
    ),
  },
  {
    name: "an integer written with a fraction or an exponent",
    reason: "gap",
    why: "1.0 and 1e2 are whole numbers once they are parsed.",
    covers: theirs(
      /^(Type_Specific_Checks_DT_Integer_Valid|TYPE_SPECIFIC_CHECKS_DT_ATT_SIZE_INVALID)$/,
      says(/[' ]\d+(\.0+|e\d+)[' ]/),
    ),
  },
];
