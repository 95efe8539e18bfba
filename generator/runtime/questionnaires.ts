// The table of a Questionnaire, which the generator reads with the same code as an app does at run time.
export { isMany } from "../../packages/runtime/src/questionnaires/answers.js";
export { codingsOf, membersOf } from "../../packages/runtime/src/questionnaires/draft.js";
export * from "../../packages/runtime/src/questionnaires/form.js";
export {
  questionnaireDefinition,
  withQuestionnaires,
} from "../../packages/runtime/src/questionnaires/lookup.js";
export { extensionsNamed, readForm } from "../../packages/runtime/src/questionnaires/read-form.js";
export { answerKeysOf, optionText } from "../../packages/runtime/src/questionnaires/rules/options.js";
export { orderOf } from "../../packages/runtime/src/questionnaires/rules/enablement.js";
