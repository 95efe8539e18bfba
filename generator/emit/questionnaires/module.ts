// The module that an app imports for a Questionnaire: its answers, its builder and its value.
import { code, doc, identifier, json, propertyName, Ref, type Code } from "../../code/code.js";
import { remembered, textOf } from "../../common/json.js";
import { Namespace } from "../../model/naming/namespace.js";
import { fieldNamed } from "../../model/queries.js";
import type { Questionnaire } from "../../questionnaires/questionnaires.js";
import {
  ANSWER_KEYS,
  codingsOf,
  isMany,
  labelOf,
  outlineOf,
  type Entry,
  type FormItem,
} from "../../runtime/questionnaires.js";
import { fhirType, type Links } from "../links.js";
import type { ModuleSource } from "../print.js";
import { AnswerTypes, helperType, union } from "./answer-types.js";
import { definitionRef, QUESTIONNAIRES, RESPONSE } from "./guard.js";

const MAX_OPTIONS_SHOWN = 12;

function isQuestion({ item }: Entry): boolean {
  return ANSWER_KEYS[item.type] !== undefined;
}

function isChoice({ item }: Entry): boolean {
  return (item.options ?? item.valueSet) !== undefined;
}

function isRepeatingGroup({ item }: Entry): boolean {
  return item.type === "group" && item.repeats === true;
}

function isConditional({ enableWhen, enableWhenExpression }: FormItem): boolean {
  return (enableWhen ?? enableWhenExpression) !== undefined;
}

function isAlwaysRequired({ item, parent }: Entry): boolean {
  return !parent || (item.required === true && !isConditional(item) && isAlwaysRequired(parent));
}

function below(entry: Entry): Entry[] {
  return entry.children.flatMap((child) => [child, ...below(child)]);
}

/** The question's text, then what an app has to know to answer it. */
function docOf(entry: Entry): Code {
  const { item } = entry;
  const displays = codingsOf(item).flatMap(({ code, display }) => (display ? `\`${code}\`: ${display}` : []));
  const facts = [
    isAlwaysRequired(entry) ? "Required." : item.required && "Required where it applies.",
    isConditional(item) && "Other answers decide whether it is enabled.",
    item.repeats && "It repeats.",
  ];
  return doc(
    item.text,
    facts.filter(Boolean).join(" "),
    displays.length <= MAX_OPTIONS_SHOWN ? displays.join("; ") : undefined,
  );
}

/** An editor cuts a longer signature short. */
const MAX_CAPTION = 200;

/** A choice's text, with what its codes mean if that fits. */
function captionOf(item: FormItem): string {
  const text = (item.text ?? item.linkId).replace(/\s+/g, " ");
  const displays = codingsOf(item).flatMap(({ code, display }) => (display ? `${code}: ${display}` : []));
  const full = displays.length > 0 ? `${text} (${displays.join("; ")})` : text;
  return full.length <= MAX_CAPTION ? full : text;
}

export function emitQuestionnaireModule(links: Links, questionnaire: Questionnaire): ModuleSource {
  const { name, form, source, canonical } = questionnaire;
  const { root, entries } = outlineOf(form);
  const all = [...entries.values()];
  const questions = all.filter(isQuestion);
  const own = ["", "Builder", "Answers", "Questions", "Required", "Choices"].map((ending) => name + ending);
  const [value, builder, answers, inputs, required, texts] = own.map(identifier) as [
    Code,
    Code,
    Code,
    Code,
    Code,
    Code,
  ];
  const names = new Namespace({ reserved: own });
  const types = new AnswerTypes(name, names);
  const response = links.models.type(RESPONSE);
  const base = links.type(response, RESPONSE);
  const isNamed = response.shapes[0] && fieldNamed(response.shapes[0], "questionnaire")?.min === 1;

  const interfaces: Code[] = [];
  const groups = new Map<Entry, Code>();
  const declareAnswers = (scope: Entry, type: Code, comment: string): Code => {
    const members = below(scope)
      .filter((entry) => isQuestion(entry) || isRepeatingGroup(entry))
      .map((entry) => {
        const { item } = entry;
        const one = isQuestion(entry)
          ? types.of(item).held
          : remembered(groups, entry, () =>
              declareAnswers(
                entry,
                types.nameFor(item, "Answers"),
                `One occurrence of the ${labelOf(item)}.`,
              ),
            );
        return code`${docOf(entry)}${propertyName(item.linkId)}?: ${isMany(entry, scope) ? code`(${one})[]` : one};`;
      });
    interfaces.push(code`${doc(comment)}export interface ${type} {\n${members}\n}`);
    return type;
  };
  declareAnswers(root, answers, `The answers of a response to ${name}, by link id.`);

  const given = ({ item }: Entry): Code =>
    item.repeats ? code`${helperType("OneOrMore")}<${types.of(item).given}>` : types.of(item).given;
  const linkIds = (some: readonly Entry[]): Code => union(some.map(({ item }) => json(item.linkId)));
  const alwaysRequired = questions.filter(isAlwaysRequired);
  const self = code`${builder}<Missing, Status>`;
  // A signature for each question puts its text in the hover. But an editor offers the strings of all signatures
  // at once, so choices share a generic one, which shows the text as a type argument.
  const choices = questions.filter(isChoice);
  const generic = (parameters: Code): Code =>
    code`answer<${parameters}>(linkId: LinkId, value: ${inputs}[LinkId]): ${builder}<Exclude<Missing, LinkId>, Status>;`;
  const choiceTexts = choices.map(({ item }) => code`${propertyName(item.linkId)}: ${captionOf(item)};`);
  const overloads = questions
    .filter((entry) => !isChoice(entry))
    .map((entry) => {
      const { linkId } = entry.item;
      const result = isAlwaysRequired(entry)
        ? code`${builder}<Exclude<Missing, ${linkId}>, Status>`
        : code`this`;
      return code`${docOf(entry)}answer(linkId: ${linkId}, value: ${given(entry)}): ${result};`;
    });
  const inputMembers = questions.map(
    (entry) =>
      code`${isChoice(entry) ? docOf(entry) : undefined}${propertyName(entry.item.linkId)}: ${given(entry)};`,
  );
  const { title, description } = source.resource;
  const about = doc(textOf(title), textOf(description), `A response to the Questionnaire ${form.url}`);
  const pinned = canonical === form.url ? undefined : code`, ${canonical}`;

  const statements = [
    ...types.statements,
    ...interfaces,
    code`${doc("What `answer` takes for each question.")}export interface ${inputs} {\n${inputMembers}\n}`,
    ...(choices.length > 0
      ? [
          code`${doc("What each choice asks, for the hover of `answer`.")}export interface ${texts} {\n${choiceTexts}\n}`,
        ]
      : []),
    code`${doc("The questions that every finished response must answer.")}export type ${required} = ${linkIds(alwaysRequired)};`,
    code`${doc(`Builds a response to ${name}. Each call gives a new builder.`)}export interface ${builder}<Missing extends string = ${required}, Status = undefined>
      extends ${helperType("ResponseSetters")}<${base}, ${self}>, ${helperType("ResponseEnding")}<${value}, Missing, Status> {
      ${doc("Only a `completed` or `amended` response needs its required answers.")}setStatus<Given extends ${base}["status"]>(status: Given): ${builder}<Missing, Given>;
      ${overloads}
      ${choices.length > 0 ? code`${doc("Answers a choice with one of its options. A Coding may be given by its code alone.")}${generic(code`LinkId extends keyof ${texts}, _Question = ${texts}[LinkId]`)}` : undefined}
      ${doc("Answers a question. One that repeats gains the answer, and any other has it replaced.")}${generic(code`LinkId extends keyof ${inputs}`)}
      ${doc("Starts another occurrence of a group that repeats. The answers that follow go into it.")}next(linkId: ${linkIds(all.filter(isRepeatingGroup))}): this;
      ${doc("Takes out every answer to a question, or a whole group.")}remove<LinkId extends ${union([code`keyof ${inputs}`, ...all.filter(({ item }) => item.type === "group").map(({ item }) => json(item.linkId))])}>(linkId: LinkId): ${builder}<Missing | Extract<LinkId, ${required}>, Status>;
    }`,
    code`${about}export interface ${value} extends ${base} {\nquestionnaire${isNamed ? undefined : code`?`}: ${form.url} | \`\${${form.url}}|\${string}\` | \`#\${string}\`;\n}`,
    code`${about}export const ${value}: ${helperType("TypedQuestionnaire")}<${value}, ${answers}, ${builder}, ${builder}<never, ${base}["status"]>, ${base} | ${fhirType(RESPONSE)}> = /* @__PURE__ */ ${new Ref("defineQuestionnaire", QUESTIONNAIRES)}(${definitionRef(links, questionnaire)}${pinned});`,
  ];
  return { path: name, declared: [...own, ...names.given.values()], body: { statements } };
}
