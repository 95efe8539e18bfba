// Finds the Questionnaire that a response names. Only a scope that holds everything does this.
import type { Check, Definition, ObjectDefinition } from "../guards/definition.js";
import type { Place, ResourcePlace } from "../guards/place.js";
import { checkProfileOnce } from "../guards/profiles.js";
import { candidates, indexOf } from "../guards/references/resolve.js";
import type { Run } from "../guards/run.js";
import type { JsonObject } from "../json.js";
import { objectsIn, type Form } from "./form.js";
import { readForm, type FormProblem } from "./read-form.js";
import { checkConditions, checkDerivation } from "./rules/questionnaire.js";
import { checkResponse } from "./rules/response.js";
import { valueSetsAmong } from "./value-sets.js";

/** A Questionnaire as a profile on QuestionnaireResponse. */
export interface QuestionnaireDefinition extends ObjectDefinition {
  readonly form: Form;
}

/** `base` is the definition of QuestionnaireResponse. */
export function questionnaireDefinition(base: Definition, form: Form): QuestionnaireDefinition {
  const { url, version } = form;
  const { kind, type, shape } = base as ObjectDefinition;
  return {
    kind,
    type,
    url,
    ...(version && { version }),
    shape,
    rules: formCheck(form),
    uses: () => [base],
    form,
  };
}

/** Checks a response against one form, whichever it names. */
export function formCheck(form: Form): Check {
  return (response, run) => {
    const { questionnaire } = response;
    const [url = "", version] = typeof questionnaire === "string" ? questionnaire.split("|", 2) : [];
    if (form.url && url && url[0] !== "#" && url !== form.url)
      return run.error("value", "questionnaire-url", `Expected a response to ${form.url}.`, "questionnaire");
    if (version && form.version && !`${form.version}.`.startsWith(`${version}.`)) {
      const message = `The response names another version of the Questionnaire. It is checked against ${form.version}.`;
      run.warn("value", "questionnaire-url", message, "questionnaire");
    }
    checkResponse(run, response, form);
  };
}

/** Adds the rules of Questionnaires and their responses to what a scope asks of every resource. */
export function withQuestionnaires(check?: Check): Check {
  return check
    ? (resource, run) => {
        check(resource, run);
        checkQuestionnaireRules(resource, run);
      }
    : checkQuestionnaireRules;
}

export function checkQuestionnaireRules(resource: JsonObject, run: Run): void {
  const { resourceType } = resource;
  if (resourceType === "QuestionnaireResponse") checkAgainstNamed(resource, run);
  else if (resourceType === "Questionnaire") {
    checkConditions(run, resource);
    checkDerivation(run, resource, (canonical) => {
      const form = loaded(run, canonical)?.form ?? embedded(run, canonical);
      return form && "items" in form ? form : undefined;
    });
  }
}

function checkAgainstNamed(response: JsonObject, run: Run): void {
  const { questionnaire } = response;
  if (typeof questionnaire !== "string") {
    if (response.item)
      run.notFollowed("The response names no Questionnaire, so its answers are not checked.");
    return;
  }
  const definition = loaded(run, questionnaire);
  if (definition) return checkProfileOnce(run, response, definition);
  const form = embedded(run, questionnaire);
  if (form && "items" in form) return checkResponse(run, response, form);
  const cause = form
    ? `cannot be used (${form.element}: ${form.reason})`
    : "is not loaded, contained or in the same Bundle";
  run.notFollowed(`The Questionnaire ${cause}, so the answers are not checked.`, "questionnaire");
}

export function isQuestionnaire(definition: Definition | undefined): definition is QuestionnaireDefinition {
  return definition !== undefined && "form" in definition;
}

/** Another version may ask other questions, so it does not stand in for the one that is named. */
function loaded(run: Run, canonical: string): QuestionnaireDefinition | undefined {
  if (!canonical.includes(":")) return undefined;
  const [url = "", version] = canonical.split("|", 2);
  const definition = run.scope.find(canonical) ?? run.scope.find(url);
  if (!isQuestionnaire(definition)) return undefined;
  return !version || `${definition.version ?? version}.`.startsWith(`${version}.`) ? definition : undefined;
}

/** A Questionnaire within the value that is being checked. */
function embedded(run: Run, canonical: string): Form | FormProblem | undefined {
  let found = canonical[0] === "#" ? candidates(run, canonical, run.place)[0] : undefined;
  for (let at: Place | undefined = run.place; at && !found && canonical[0] !== "#"; at = at.parent)
    found = heldBy(run, at).questionnaires.get(canonical);
  if (found?.resource.resourceType !== "Questionnaire") return undefined;

  const forms = run.memo<JsonObject, Form | FormProblem>(embedded);
  const { resource, parent } = found;
  const known = forms.get(resource);
  if (known) return known;
  const own = valueSetsAmong(objectsIn(resource.contained));
  const valueSet: typeof own = (name) => {
    const set = own(name);
    return set.codes || !parent ? set : heldBy(run, parent).valueSet(name);
  };
  const form = { ...readForm(resource, { valueSet }), isEmbedded: true };
  forms.set(resource, form);
  return form;
}

interface Held {
  /** By canonical URL, with and without a version, and by the URL of their entry. */
  readonly questionnaires: ReadonlyMap<unknown, ResourcePlace>;
  readonly valueSet: ReturnType<typeof valueSetsAmong>;
}

/** What a resource contains, or has as entries. */
function heldBy(run: Run, place: Place): Held {
  const memo = run.memo<unknown, Held>(heldBy);
  const known = memo.get(place.resource);
  if (known) return known;
  const questionnaires = new Map<unknown, ResourcePlace>();
  const resources: JsonObject[] = [];
  for (const [name, places] of indexOf(run, place)) {
    for (const inner of places) {
      const { resourceType, url, version } = inner.resource;
      resources.push(inner.resource);
      if (resourceType !== "Questionnaire") continue;
      const versioned = typeof url === "string" && typeof version === "string" && `${url}|${version}`;
      for (const key of [url, versioned, name]) if (!questionnaires.has(key)) questionnaires.set(key, inner);
    }
  }
  const held = { questionnaires, valueSet: valueSetsAmong(resources) };
  memo.set(place.resource, held);
  return held;
}
