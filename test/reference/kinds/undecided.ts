// Disagreements that a server or another package would settle, or where igsmith says not-checked.
import { LATER_CONTEXTS } from "../../../generator/versions/r4-extension-contexts.js";
import { CORE_STRUCTURES } from "../../../generator/load/index.js";
import { isWithin, stepsOf, valueAt, type Disagreement } from "../compare.js";
import { slotsOf } from "../tree.js";
import {
  allElementsOf,
  at,
  DEFINITION_SENSE,
  cannotSlice,
  either,
  elementsOf,
  GRAMMARS,
  needsPackage,
  noted,
  ours,
  says,
  stated,
  TERMINOLOGY,
  theirs,
  valueIs,
  type Kind,
} from "./kind.js";

/** An element that holds itself, as a provision does, has the same definition at every depth. */
const unnested = (path: string): string => path.replace(/(\.\w+)\[\d+\](?=\1\[)/g, "");

const hasUnknownSystem: Kind["covers"] = ({ path }, facts) =>
  slotsOf({ value: valueAt(facts.resource, path) }).some(
    ({ key, value }) => key === "system" && !facts.knowsSystem(String(value)),
  );

export const UNDECIDED: Kind[] = [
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
    covers: either(
      theirs(/^UNKNOWN_CODESYSTEM_VERSION$/),
      theirs(TERMINOLOGY, says(/CodeSystem '\S+\|\S+' it includes could not be found/)),
      theirs(/^VALUESET_VALUE_MISMATCH$/, says(/version '\*'/)),
      theirs(
        /unsupported code system could be supported/,
        valueIs((coding) => coding?.version !== undefined),
      ),
    ),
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
    name: "a wrong code beside a coding of a system that is not loaded",
    reason: "server",
    why: "The validator leaves the whole concept to the server.",
    covers: ours(/^code-system$/, at(/\.coding\[\d+\]\.code$/), ({ path }, facts) =>
      [valueAt(facts.resource, path.replace(/\[\d+\]\.code$/, ""))]
        .flat()
        .some((coding) => !facts.knowsSystem(String(coding?.system))),
    ),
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
      theirs(TERMINOLOGY, either(says(/ValueSet\/(mimetypes|all-languages|ucum-units)/), says(GRAMMARS))),
    ),
  },
  {
    name: "a context that HL7's extension pack adds",
    reason: "server",
    why: "The validator loads that package when it is online, and here has only R4's own contexts.",
    covers: theirs(/^Extension_EXTP_Context_Wrong$/, ({ message }) =>
      Object.hasOwn(LATER_CONTEXTS, /^The extension \S+\/([\w-]+)/.exec(message)?.[1] ?? ""),
    ),
  },
  {
    name: "a slice or a choice of profiles that goes by a binding",
    reason: "server",
    why: "Offline, the validator cannot confirm a code of SNOMED CT or LOINC even where the value set lists it.",
    covers: either(
      theirs(/^Validation_VAL_Profile_Minimum_SLICE$/, ({ message }, facts) => {
        const [, slice, profile] = /^Slice '(.*?)'.*\(from (\S+)\)/.exec(message) ?? [];
        return elementsOf(facts, profile).some(
          ({ id, binding }) => `${id}.`.startsWith(`${slice}.`) && binding?.strength === "required",
        );
      }),
      theirs(/^Validation_VAL_Profile_NotSlice$/, says(/ memberOf /), hasUnknownSystem),
      // The slice's own rules then apply for igsmith alone.
      ours(/./, ({ path, code }, facts) =>
        allElementsOf(facts).some(({ id, binding }) => {
          const list = id.slice(0, Math.max(id.lastIndexOf(":"), 0)).replace(/:[^.]*/g, "");
          const isList = isWithin(path, list, 0) && code !== "invariant";
          if (!list || binding?.strength !== "required" || !isWithin(path, list) || isList) return false;
          const item = ["Resource", ...stepsOf(path).slice(0, stepsOf(list).length)].join(".");
          return (
            hasUnknownSystem({ path: item } as Disagreement, facts) &&
            (code === "invariant" || !facts.theirs.some((error) => isWithin(error.path, item)))
          );
        }),
      ),
      theirs(
        /^Reference_REF_CantMatchChoice$/,
        ({ message }, facts) =>
          hasUnknownSystem({ path: "Resource.contained" } as Disagreement, facts) &&
          (message.match(/https?:[^\s,|]+/g) ?? []).some((url) =>
            elementsOf(facts, url).some(
              ({ id, binding }) => id.includes(":") && binding?.strength === "required",
            ),
          ),
      ),
      ours(/^profile-choice$/, hasUnknownSystem, ({ message }, facts) =>
        (message.match(/https?:[^\s,]+[^\s,.:]/g) ?? []).some((url) =>
          elementsOf(facts, url).some(({ binding }) => binding?.strength === "required"),
        ),
      ),
      ours(/^slice-(min|max|order|ambiguous)$/, hasUnknownSystem, (found, facts) =>
        allElementsOf(facts).some(
          ({ id, binding }) =>
            binding?.strength === "required" &&
            id.includes(`:${/slices? (\S+?),? /.exec(found.message)?.[1]}`),
        ),
      ),
    ),
  },
  {
    name: "a misspelt system of a Coding that has a binding",
    reason: "server",
    why: "The validator leaves a bound Coding to the server, and looks at the spelling only of others.",
    covers: ours(/^code-system$/, says(/with nothing after it|and not https:/), (found, facts) => {
      const path = found.path.replace(/\.system$/, "");
      const isBound = ({ binding }: any = {}) => binding && binding.strength !== "example";
      const extension = valueAt(facts.resource, path.replace(/\.value\w+$/, ".url"));
      return (
        isBound(facts.itemAt(path)?.definition) ||
        stated(isBound)({ ...found, path }, facts) ||
        elementsOf(facts, String(extension)).some(isBound)
      );
    }),
  },
  {
    name: "a page of the specification as a system",
    reason: "server",
    why: "igsmith only warns, as the validator does where the Coding has a binding. A server would say that there is no such system.",
    covers: theirs(/^TERMINOLOGY_TX_SYSTEM_WRONG_(BUILD|HTML)$/, noted(/page of the specification/)),
  },
  {
    name: "a code system of HL7's that is not loaded, under a required binding",
    reason: "server",
    why: "The validator fails a code that it cannot look up, even where the value set lists it.",
    covers: theirs(
      /^UNKNOWN_CODESYSTEM$/,
      ({ path }, facts) => !facts.knowsSystem(valueAt(facts.resource, path)),
    ),
  },
  {
    name: "a limit of another precision, or in a unit that cannot be converted",
    reason: "not-checked",
    why: "The validator fails a quantity that it cannot compare with its limit, and compares a date's first moment.",
    covers: theirs(/^TYPE_SPECIFIC_CHECKS_DT_(QTY_M(IN|AX)_|DT_LT$)/, noted(/allows no comparison/)),
  },
  {
    name: "a profile whose snapshot needs another package",
    reason: "server",
    why: "The validator derives no snapshot where a parent or an extension is missing. igsmith leaves out only that part.",
    covers: (_, facts) =>
      facts.theirs.some(({ id }) => id === "Validation_VAL_Profile_NoSnapshot") && needsPackage(facts),
  },
  {
    name: "a slice whose extension is in another package",
    reason: "server",
    why: "The validator stops at a slicing when it lacks the definition of one of its slices.",
    covers: cannotSlice(/could not be resolved|Unable to resolve profile/),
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
    covers: theirs(
      /^(Extension_EXT_(Type|Version_Invalid|Fixed_Banned)|Validation_VAL_Profile_NotAllowed)$/,
      noted(/does not know the extension/),
    ),
  },
  {
    name: "an extension whose URL is that of a type or a profile",
    reason: "not-checked",
    why: "The validator takes that definition for the extension's, and finds no context in it.",
    covers: theirs(
      /^Extension_EXT[PM]_Context_Wrong$/,
      says(/allowed for this version = \)/),
      noted(/does not know the extension/),
    ),
  },
  {
    name: "whether a definition makes sense",
    reason: "not-checked",
    why: "The validator also checks the codes, paths and expressions that a definition names.",
    covers: either(
      theirs(DEFINITION_SENSE, noted(/beyond its structure and invariants/)),
      theirs(/^DUPLICATE_ID$/, noted(/beyond its structure and invariants/), ({ message }, { resource }) =>
        slotsOf(resource).some(
          ({ path, value }) => /\.element\[\d+\]\.id$/.test(path) && message.endsWith(`'${value}'`),
        ),
      ),
      theirs(/_URL_INTERNAL$/, at(/clude\[\d+\]\.system$/), noted(/beyond its structure and invariants/)),
    ),
  },
  {
    name: "a claim of a version that is not loaded",
    reason: "server",
    why: "The validator then checks no profile, and igsmith the version that it has.",
    covers: ours(/./, ({ rule, path }, facts) => {
      const { profile } = facts.ours.find((issue) => issue.rule === rule && issue.path === path)!;
      return facts.ours.some(
        (note) =>
          /version of the profile is not loaded/.test(note.message) &&
          String(valueAt(facts.resource, note.path)).startsWith(`${profile}|`),
      );
    }),
  },
  {
    name: "a concept with only text, bound to a value set that is not at hand",
    reason: "server",
    why: "The validator passes over a binding whose value set it lacks. A required one needs a code, whatever the value set is.",
    covers: ours(
      /^binding$/,
      valueIs((value) => value?.text !== undefined && value.coding === undefined),
      ({ message }, facts) => !facts.valueSet(/^Expected a code from (\S+)[.:]/.exec(message)?.[1] ?? ""),
    ),
  },
  {
    name: "a concept with a code that R4's copy lacks, beside one that it has",
    reason: "server",
    why: "The validator then fails the binding too. The current version of the code system would decide.",
    covers: theirs(/^Terminology_TX_NoValid_1_CC$/, ({ path }, facts) =>
      facts.ours.some(
        (issue) => /not in the loaded version/.test(issue.message) && isWithin(issue.path, path, 2),
      ),
    ),
  },
  {
    name: "a Bundle's signature",
    reason: "not-checked",
    why: "The validator reads it, and verifies it if it can.",
    covers: theirs(/^BUNDLE_SIGNATURE_/, (_, facts) =>
      facts.ours.some(({ message }) => message === "The signature is not verified."),
    ),
  },
  {
    name: "the answers to a Questionnaire that cannot be used",
    reason: "not-checked",
    why: "The validator goes on with the items that it can read.",
    covers: theirs(/^Questionnaire_QR_/i, (_, facts) =>
      facts.ours.some(({ message }) => message.startsWith("The Questionnaire cannot be used")),
    ),
  },
  {
    name: "a wrong code in a concept whose value set has a system that is not loaded",
    reason: "server",
    why: "The validator leaves the whole concept or Coding to the server.",
    covers: ours(/^code-system$/, at(/\.code$/), ({ path }, facts) =>
      elementsOf(facts, facts.resource.meta?.profile?.[0] ?? CORE_STRUCTURES + facts.resource.resourceType)
        .filter(({ id, binding }) => binding?.valueSet && isWithin(unnested(path), id, 2))
        .flatMap(({ binding }) => facts.valueSet(binding.valueSet)?.compose?.include ?? [])
        .some(({ system, version }) => system && !facts.knowsSystem(system, version)),
    ),
  },
  {
    name: "the extensions instance-name and instance-description",
    reason: "not-checked",
    why: "The validator has definitions of its own for these, which are in no package here.",
    covers: theirs(
      /^(Extension_EXTP_Context_Wrong|Extension_PROF_Type|ILLEGAL_PROPERTY)$/,
      noted(/does not know the extension/),
      ({ path, message }, { resource }) =>
        /\/instance-(name|description)\b/.test(
          message + valueAt(resource, path.replace(/(?<=\.extension\[\d+\]).*/, ".url")),
        ),
    ),
  },
  {
    name: "a system below hl7.org/fhir that is not loaded",
    reason: "server",
    why: "The validator refuses it. Whether it exists depends on packages that are not at hand.",
    covers: theirs(/^Terminology_TX_System_Unknown$/),
  },
];
