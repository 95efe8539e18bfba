// What changed in a Questionnaire, and whom that breaks: writers fill in responses, and readers read them.
import { urlOf } from "../common/canonical.js";
import {
  isSame,
  without,
  type Constraints,
  type QuestionnaireRecord,
  type QuestionRecord,
} from "../constraints/records.js";
import { orderOf } from "../runtime/questionnaires.js";
import { finding, listed, type Finding } from "./changes.js";
import { renamedExport } from "./compare-definitions.js";
import { pairUp } from "./pair-up.js";

type Placed = Finding & { readonly path?: string };
type Named = readonly [string, QuestionnaireRecord];

export interface QuestionnaireChanges {
  readonly key: string;
  readonly name: string;
  readonly findings: readonly Placed[];
}

export function compareQuestionnaires(old: Constraints, now: Constraints): QuestionnaireChanges[] {
  const { pairs, removed, added } = pairUp<Named>(
    Object.entries(old.questionnaires ?? {}),
    Object.entries(now.questionnaires ?? {}),
    [([a], [b]) => a === b, ([a], [b]) => urlOf(a) === urlOf(b), ([, a], [, b]) => a.name === b.name],
  );
  const of = ([key, { name }]: Named, findings: Placed[]): QuestionnaireChanges => ({ key, name, findings });
  const advice = "Move your responses and your code to whatever the guide has in its place.";
  const gone = finding("removed", "It is no longer among the guide's questionnaires.", {
    writers: advice,
    readers: advice,
    api: advice,
  });
  return [
    ...pairs.map(([was, is]) => of(is, [...compareIdentity(was, is), ...compareItems(was[1], is[1])])),
    ...removed.map((entry) => of(entry, [gone])),
    ...added.map((entry) => of(entry, [finding("added", "It is a new questionnaire.", {}, "minor")])),
  ];
}

function compareIdentity([oldKey, was]: Named, [key, is]: Named): Finding[] {
  const [before, after] = [urlOf(oldKey), urlOf(key)];
  const moved = finding("renamed", `It now has the URL ${after}. Before, that was ${before}.`, {
    writers: "Name the new URL in your responses.",
  });
  return [
    ...(before === after ? [] : [moved]),
    ...(was.name === is.name ? [] : [renamedExport(was.name, before === after)]),
  ];
}

function compareItems(old: QuestionnaireRecord, now: QuestionnaireRecord): Placed[] {
  const inOrder = ({ items }: QuestionnaireRecord): Map<string, QuestionRecord> =>
    new Map(Object.entries(items).sort(([, a], [, b]) => a.at - b.at));
  const [before, after] = [inOrder(old), inOrder(now)];
  const findings: Placed[] = [];
  const add = (linkId: string, found: readonly Finding[]): unknown =>
    findings.push(...found.map((each) => ({ ...each, path: `Questionnaire.item:${linkId}` })));
  /** For each parent, the greatest old position among its items so far. */
  const reached = new Map<string | undefined, number>();

  for (const [linkId, is] of after) {
    const was = before.get(linkId);
    if (!was) {
      // What is required within a new item binds only those who give that item.
      const binds = is.required && (is.parent === undefined || before.has(is.parent));
      const message = `It is a new ${is.required ? "required " : ""}${nounOf(is)}.`;
      add(linkId, [
        finding("added", message, { writers: binds && "Answer it in each finished response." }, "minor"),
      ]);
      continue;
    }
    add(linkId, compareItem(was, is));
    if (was.parent !== is.parent) continue;
    if (was.at < (reached.get(is.parent) ?? 0))
      add(linkId, [
        finding("slicing", "It now comes after an item that it came before.", { writers: REBUILD }),
      ]);
    else reached.set(is.parent, was.at);
  }
  for (const [linkId, was] of before) {
    if (after.has(linkId)) continue;
    const advice = was.type !== "display" && "Stop giving and reading it.";
    const breaks = { writers: advice, readers: was.required && advice, api: advice };
    add(linkId, [finding("removed", `The ${nounOf(was)} is removed.`, breaks)]);
  }
  return findings;
}

const REBUILD = "The builder follows, but stored responses have to be rearranged.";

function nounOf({ type }: QuestionRecord): string {
  return type === "group" ? "group" : type === "display" ? "display item" : "question";
}

function compareItem(was: QuestionRecord, is: QuestionRecord): Finding[] {
  const place = ({ parent }: QuestionRecord): string =>
    parent === undefined ? "at the top" : `in ${parent}`;
  const changes: (Finding | false)[] = [
    was.parent !== is.parent &&
      finding("slicing", `It now stands ${place(is)}. Before, it stood ${place(was)}.`, {
        writers: REBUILD,
        readers: true,
      }),
    was.type !== is.type && compareTypes(was, is),
    was.required !== is.required &&
      (is.required
        ? finding("cardinality", "It is now required.", { writers: "Answer it in each finished response." })
        : finding("cardinality", "It is no longer required.", {
            readers: "Allow for it to have no answer.",
          })),
    was.repeats !== is.repeats &&
      (is.repeats
        ? finding("cardinality", "It now repeats.", { readers: true, api: "`answers()` now gives a list." })
        : finding("cardinality", "It no longer repeats.", {
            writers: true,
            api: "`answers()` gives no list now.",
          })),
    was.enabledWhen !== is.enabledWhen && compareConditions(was, is),
    was.text !== is.text &&
      finding(
        "wording",
        `It now reads ${JSON.stringify(is.text ?? "")}. A response that repeats the old text gets a warning.`,
      ),
    was.regex !== is.regex &&
      finding(
        "limit",
        is.regex ? `It must now match ${is.regex}.` : `It no longer has to match ${was.regex}.`,
        {
          writers: is.regex !== undefined,
          readers: was.regex !== undefined,
        },
      ),
    was.openValueSet !== is.openValueSet &&
      finding("binding", `Its answers come from ${is.openValueSet ?? "other codes"} now.`, {
        writers: true,
        readers: true,
      }),
    was.type === is.type &&
      was.open !== is.open &&
      finding("binding", `It ${is.open ? "now takes" : "no longer takes"} answers besides its options.`, {
        writers: was.open !== undefined,
        readers: is.open !== undefined,
      }),
  ];
  const exclusive = without(is.exclusive, was.exclusive).filter((option) => was.options?.includes(option));
  const freed = without(was.exclusive, is.exclusive).filter((option) => is.options?.includes(option));
  return [
    ...changes,
    ...compareLists("options", was.options, is.options),
    exclusive.length > 0 &&
      finding("limit", `It now allows no other answer beside ${listed(exclusive, "or")}.`, { writers: true }),
    freed.length > 0 && finding("limit", `It now allows other answers beside ${listed(freed)}.`, {}, "minor"),
    ...compareLists("units", was.units, is.units),
    ...compareLists("content types", was.mimeTypes, is.mimeTypes),
    ...compareLists("types of target", was.referenceTypes, is.referenceTypes),
    ...LIMITS.map((limit) => compareLimit(limit, was[limit], is[limit])),
  ].filter((change) => change !== false);
}

function compareTypes(was: QuestionRecord, is: QuestionRecord): Finding {
  const [lost, gained] = [without(was.takes, is.takes), without(is.takes, was.takes)];
  const isOther = !was.takes || !is.takes;
  const breaks = { writers: isOther || lost.length > 0, readers: isOther || gained.length > 0 };
  return finding("type", `It now has the type ${is.type}. Before, that was ${was.type}.`, breaks, "minor");
}

function compareConditions(was: QuestionRecord, is: QuestionRecord): Finding {
  const when = ({ enabledWhen }: QuestionRecord): string => (enabledWhen ? `when ${enabledWhen}` : "always");
  return finding(
    "invariant",
    `It is now enabled ${when(is)}. Before, it was enabled ${when(was)}.`,
    {
      writers: is.enabledWhen !== undefined || is.required === true,
      readers: was.required && is.enabledWhen !== undefined,
    },
    "minor",
  );
}

/** No list allows everything. As with the codes of a required binding, a reader may not know a new member. */
function compareLists(noun: string, was?: readonly string[], is?: readonly string[]): Finding[] {
  const kind = noun === "options" ? "value-set" : "limit";
  if (!was)
    return is ? [finding(kind, `Its ${noun} are now limited to ${listed(is)}.`, { writers: true })] : [];
  if (!is) return [finding(kind, `Its ${noun} are no longer limited to a list.`, { readers: true })];
  const [lost, gained] = [without(was, is), without(is, was)];
  return [
    ...(lost.length > 0
      ? [finding(kind, `Its ${noun} lose ${listed(lost)}.`, { writers: "Stop giving those." })]
      : []),
    ...(gained.length > 0
      ? [
          finding(kind, `Its ${noun} gain ${listed(gained)}.`, {
            readers: "Allow for those in the responses that you read.",
          }),
        ]
      : []),
  ];
}

const LIMITS = [
  "minOccurs",
  "maxOccurs",
  "minLength",
  "maxLength",
  "minValue",
  "maxValue",
  "maxDecimalPlaces",
  "maxSize",
] as const;

function compareLimit(name: (typeof LIMITS)[number], was: unknown, is: unknown): Finding | false {
  if (isSame(was, is)) return false;
  const sign = was === undefined || is === undefined ? undefined : orderOf(is, was);
  if (sign === 0) return false;
  const isTighter = sign !== undefined && sign > 0 === name.startsWith("min");
  const breaks = sign
    ? { writers: isTighter, readers: !isTighter }
    : { writers: is !== undefined, readers: was !== undefined };
  const text = (limit: unknown): string => (limit === undefined ? "none" : JSON.stringify(limit));
  const message = `Its ${name} is now ${text(is)}. Before, that was ${text(was)}.`;
  return finding("limit", message, breaks);
}
