// What the generated code of a Questionnaire calls. Apps import from the package root instead.
export type { OptionCode, OptionCoding } from "../fhir-types.js";
export { defineQuestionnaire } from "./define.js";
export type { Form } from "./form.js";
export { questionnaireDefinition, type QuestionnaireDefinition } from "./lookup.js";
export type { FreeText, OneOrMore, ResponseEnding, ResponseSetters, TypedQuestionnaire } from "./types.js";
