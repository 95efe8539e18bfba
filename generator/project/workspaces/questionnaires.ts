import type { Links } from "../../emit/links.js";
import type { FurtherExports } from "../../emit/package-modules.js";
import { definitionRef, emitQuestionnaireGuard } from "../../emit/questionnaires/guard.js";
import { emitQuestionnaireModule } from "../../emit/questionnaires/module.js";
import type { Workspace } from "./workspaces.js";

/** Two modules for each Questionnaire of a guide: its table, and what an app imports. */
export function questionnaireExports(links: Links, { questionnaires = [] }: Workspace): FurtherExports {
  const guards = questionnaires.map((questionnaire) => emitQuestionnaireGuard(links, questionnaire));
  return {
    names: questionnaires.map(({ name }) => name),
    definitions: questionnaires.map((questionnaire) => definitionRef(links, questionnaire)),
    modules: [
      ...guards.map((guard) => ({ path: guard.path, declared: guard.declared, body: guard })),
      ...questionnaires.map((questionnaire) => emitQuestionnaireModule(links, questionnaire)),
    ],
    gaps: guards.flatMap(({ gaps }) => gaps),
  };
}
