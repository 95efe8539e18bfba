// The module that holds a Questionnaire's table, with its value sets expanded and its expressions compiled.
import {
  array,
  code,
  doc,
  identifier,
  json,
  record,
  Ref,
  type Code,
  type Fragment,
} from "../../code/code.js";
import { sampleOf } from "../../examples/regex-sample.js";
import { compileInvariant } from "../../fhirpath/index.js";
import { identifierFrom, lowerFirst, word } from "../../model/naming/identifiers.js";
import { Namespace } from "../../model/naming/namespace.js";
import { codeSetFor, type Questionnaire } from "../../questionnaires/questionnaires.js";
import { usesContext } from "../../questionnaires/variables.js";
import type { CodeSet } from "../../runtime/guards.js";
import type { EnablingExpression, FormItem } from "../../runtime/questionnaires.js";
import { isObject } from "../../runtime/values.js";
import type { Gap } from "../guards/guard-module.js";
import { guardType, RUNTIME, type Links } from "../links.js";
import { moduleId } from "../module.js";

export const QUESTIONNAIRES = `${RUNTIME}/questionnaires`;
export const RESPONSE = "QuestionnaireResponse";

export interface QuestionnaireGuard {
  readonly path: string;
  readonly declared: ReadonlySet<string>;
  readonly statements: readonly Code[];
  readonly gaps: readonly Gap[];
}

export function definitionRef(links: Links, { name, source }: Questionnaire): Ref {
  return new Ref(
    `${lowerFirst(name)}Definition`,
    moduleId(links.packageName(source.package), `guards/${name}`),
  );
}

/** JSON without the properties that are `undefined`. */
function data(value: unknown): Code {
  if (Array.isArray(value)) return array(value.map(data));
  return isObject(value) ? record(fieldsOf(value)) : json(value);
}

function fieldsOf(value: object): [string, Fragment][] {
  return Object.entries(value).map(([key, item]) => [key, item === undefined ? undefined : data(item)]);
}

export function emitQuestionnaireGuard(links: Links, questionnaire: Questionnaire): QuestionnaireGuard {
  const { form, source, name } = questionnaire;
  const { models } = links;
  const definition = definitionRef(links, questionnaire);
  const locals = new Namespace({ reserved: [definition.name] });
  const statements: Code[] = [];
  const gaps: Gap[] = [];
  const constants = new Map<string, Code>();

  const codes = (set: CodeSet): Code => {
    const value = data(set);
    const known = constants.get(value.print());
    if (known) return known;
    if (set.open) gaps.push({ kind: "value set", subject: set.url });
    const wish = lowerFirst(identifierFrom(`${word(set.url.split(/[/#]/).at(-1) ?? "")}Codes`));
    const local = identifier(locals.claim(String(constants.size), wish));
    statements.push(code`const ${local}: ${guardType("CodeSet")} = ${value};`);
    constants.set(value.print(), local);
    return local;
  };

  const compile = (expression: string): Code | string => {
    if (usesContext(expression)) return "its expression uses %context, which tools read in different ways";
    const compiled = compileInvariant(expression, {
      schema: links.schema,
      focus: { definition: RESPONSE, path: RESPONSE },
      resourceType: RESPONSE,
      valueSet: (url) => codes(codeSetFor(models.valueSets.resolve({ url, from: source.package }))),
      profile: () => undefined,
    });
    return compiled.ok ? compiled.code : compiled.reason;
  };

  const expressionCode = ({ expression, holds: stated }: EnablingExpression, linkId: string): Code => {
    const holds = typeof stated === "string" ? stated : compile(expression);
    if (typeof holds === "string")
      gaps.push({ kind: "rule", subject: `enableWhenExpression of ${linkId} in ${form.url}: ${holds}` });
    return record({ expression, holds });
  };

  const itemCode = (item: FormItem): Code => {
    const { valueSet, unitValueSet, enableWhenExpression, items, ...plain } = item;
    for (const rule of item.unchecked ?? [])
      gaps.push({ kind: "rule", subject: `${item.linkId} in ${form.url}: ${rule}` });
    return record([
      ...fieldsOf({ ...plain, samples: samplesFor(item) }),
      ["valueSet", valueSet && codes(valueSet)],
      ["unitValueSet", unitValueSet && codes(unitValueSet)],
      ["enableWhenExpression", enableWhenExpression && expressionCode(enableWhenExpression, item.linkId)],
      ["items", items && array(items.map(itemCode))],
    ]);
  };

  const { items, ...about } = form;
  for (const rule of form.unchecked ?? []) gaps.push({ kind: "rule", subject: `${form.url}: ${rule}` });
  const table = record([...fieldsOf(about), ["items", array(items.map(itemCode))]]);
  const base = links.definition(models.type(RESPONSE));
  statements.push(
    code`${doc(`What ${name} asks of its responses.`)}export const ${identifier(definition.name)}: ${new Ref("QuestionnaireDefinition", QUESTIONNAIRES, true)} = /* @__PURE__ */ ${new Ref("questionnaireDefinition", QUESTIONNAIRES)}(${base}, ${table});`,
  );
  const declared = new Set([definition.name, ...locals.given.values()]);
  return { path: `guards/${name}`, declared, statements, gaps };
}

function samplesFor({ regex, minLength }: FormItem): string[] | undefined {
  if (regex === undefined) return undefined;
  const samples = (["first", "last"] as const).map((branch) => sampleOf(regex, minLength, branch));
  return [...new Set(samples)].filter(Boolean);
}
