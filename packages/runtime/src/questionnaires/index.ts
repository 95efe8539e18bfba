// What the generated code of a Questionnaire calls. Apps import from the package root instead.
export { defineQuestionnaire } from "./define.js";
export type { Form } from "./form.js";
export { questionnaireDefinition, type QuestionnaireDefinition } from "./lookup.js";
export type {
  FreeText,
  OneOrMore,
  OptionCode,
  OptionCoding,
  ResponseEnding,
  ResponseSetters,
  TypedQuestionnaire,
} from "./types.js";
