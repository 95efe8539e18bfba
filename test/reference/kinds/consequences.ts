// Cases that both refuse, and in which they differ in what else they report.
import { isWithin, stepsOf, valueAt } from "../compare.js";
import {
  allElementsOf,
  BUNDLE_LINKS,
  elementsOf,
  hasError,
  isAbout,
  isInvariant,
  MALFORMED,
  ours,
  says,
  theirs,
  type Kind,
} from "./kind.js";

/** The item of the list `id` that a path leads into. */
const itemOf = (path: string, id: string): string =>
  ["Resource", ...stepsOf(path).slice(0, stepsOf(id).length)].join(".");

export const CONSEQUENCES: Kind[] = [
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
    name: "a relative system that is the id of a code system",
    reason: "consequence",
    why: "The validator looks the code up in that one.",
    covers: theirs(/^Unknown_Code_in_Version$/, ({ path }, facts) =>
      hasError(facts, /^absolute-uri$/, path.replace(/code$/, "system")),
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
          (severity === "error" && /^(bundle-full-url|bdl-(5|7|11|12))$/.test(rule)) ||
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
    name: "the codes of a resource whose language both refuse",
    reason: "consequence",
    why: "The validator then fails each bound code too.",
    covers: theirs(/^(Terminology_|UNABLE_TO_INFER|Unknown_Code|None_of_the)/, (_, facts) =>
      facts.theirs.some(({ message }) => message.includes("Invalid displayLanguage")),
    ),
  },
  {
    name: "a concept with one coding that both refuse",
    reason: "consequence",
    why: "The validator then fails the binding too, though another coding meets it.",
    covers: theirs(/^Terminology_TX_NoValid_1_CC$/, ({ path }, facts) =>
      hasError(facts, /^(code-system|format|absolute-uri|json-type|empty)$/, path),
    ),
  },
  {
    name: "a reference to an entry with no resourceType",
    reason: "consequence",
    why: "The validator also refuses the type of the target.",
    covers: theirs(/^Reference_REF_BadTargetType$/, says(/Found Resource,/), (_, facts) =>
      hasError(facts, /^resource-type$/, ""),
    ),
  },
  {
    name: "an invariant over a number or date that both refuse",
    reason: "consequence",
    why: "Such a value has no meaning, and they differ in what it is equal to.",
    covers: (found, facts) =>
      isInvariant(found) &&
      facts.ours.some(
        ({ rule, path, message }) =>
          rule === "format" && /whole number|real date/.test(message) && isWithin(path, found.path),
      ),
  },
  {
    name: "the first entry of a message, when it is no MessageHeader",
    reason: "consequence",
    why: "Both report bdl-12 at the Bundle, and the validator says the same again at the entry.",
    covers: theirs(/^Validation_BUNDLE_Message$/, (_, facts) => hasError(facts, /^bdl-12$/, "")),
  },
  {
    name: "the parts of an extension that lacks its value",
    reason: "consequence",
    why: "The validator also refuses each part.",
    covers: theirs(/^Extension_EXT_SubExtension_Invalid$/, ({ path }, facts) =>
      hasError(facts, /^required$/, `${path.replace(/\.extension\[\d+\]\[url=.*$/, "")}.value[x]`),
    ),
  },
  {
    name: "the slice of an item whose JSON is malformed",
    reason: "consequence",
    why: "The validator leaves out or mends what it cannot read, so that they put the item in different slices.",
    covers: ({ path }, facts) =>
      elementsOf(facts).some(
        ({ id, slicing }) =>
          isWithin(path, id) &&
          slicing?.discriminator?.some((discriminator: any) =>
            hasError(facts, MALFORMED, `${itemOf(path, id)}.${discriminator.path}`.replace(".$this", "")),
          ),
      ),
  },
  {
    name: "a broken link that an entry has several times",
    reason: "consequence",
    why: "The validator reports only the first.",
    covers: ours(/^bundle-reference$/, ({ path }, { resource, theirs }) =>
      theirs.some(
        ({ id, message }) =>
          id.startsWith("BUNDLE_BUNDLE_ENTRY_NOTFOUND_") &&
          message.includes(`'${valueAt(resource, path)?.reference}'`),
      ),
    ),
  },
  {
    name: "a slice by profile, whose item both refuse",
    reason: "consequence",
    why: "For the validator, any fault keeps the item out of the slice. For igsmith, only one against the profile does.",
    covers: ({ side, rule, path, message }, facts) =>
      elementsOf(facts).some(({ id, slicing }) => {
        if (!slicing?.discriminator?.some(({ type }: any) => type === "profile")) return false;
        // The slice's own rules then apply for igsmith alone.
        if (side === "ours")
          return (
            isWithin(path, id) &&
            facts.theirs.some(
              (error) => isWithin(error.path, itemOf(path, id)) && hasError(facts, /./, error.path),
            )
          );
        return (
          /^Validation_VAL_Profile_(Minimum_SLICE|NotSlice)$/.test(rule) &&
          (message.startsWith(`Slice '${id}:`) || isWithin(path, id, 0)) &&
          hasError(facts, /./, isWithin(path, id, 0) ? path : id)
        );
      }),
  },
  {
    name: "an id that two elements of a definition have",
    reason: "consequence",
    why: "Both report the invariant against it, and the validator says the same again at the element.",
    covers: theirs(/^DUPLICATE_ID$/, ({ path }, facts) =>
      hasError(facts, /^sdf-1[67]$/, path.replace(/\.(snapshot|differential)\.element\[\d+\]$/, "")),
    ),
  },
  {
    name: "a canonical that names a contained resource whose type or id both refuse",
    reason: "consequence",
    why: "The validator then passes over the canonical.",
    covers: ours(/^canonical-target$/, (_, facts) =>
      facts.ours.some(
        ({ severity, path }) => severity === "error" && /\.contained\[\d+\]\.(id|resourceType)$/.test(path),
      ),
    ),
  },
  {
    name: "an invariant that follows a link to an entry whose fullUrl both refuse",
    reason: "consequence",
    why: "They differ in whether the link then leads to it.",
    covers: (found, facts) =>
      isInvariant(found) &&
      hasError(facts, /^bundle-full-url$/, "") &&
      allElementsOf(facts)
        .flatMap(({ constraint = [] }) => constraint)
        .some(({ key, expression }) => found.rule.endsWith(key) && expression.includes("resolve()")),
  },
  {
    name: "a slice by the profile of a target that both refuse",
    reason: "consequence",
    why: "For the validator, any fault of the target keeps the reference out of the slice. For igsmith, only one against the profile does.",
    covers: theirs(
      /^Validation_VAL_Profile_(Minimum_SLICE|NotSlice)$/,
      (found, facts) =>
        hasError(facts, /./, "Resource.contained") &&
        elementsOf(facts).some(
          ({ id, slicing }) =>
            isAbout(found, id) &&
            slicing?.discriminator?.some(
              ({ type, path }: any) => type === "profile" && path.includes("resolve()"),
            ),
        ),
    ),
  },
];
