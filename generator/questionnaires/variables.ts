import { textOf, type JsonObject } from "../common/json.js";
import { extensionsNamed } from "../runtime/questionnaires.js";
import { own } from "../runtime/values.js";

/** A string, which is passed over, or a variable. */
const TOKEN = /'(?:\\.|[^'\\])*'|%(\w+|`[^`]*`)/g;

/** Variables that use one another can double the text at each step. */
const MAX_LENGTH = 20_000;

/**
 * An expression with the `variable` extensions of the Questionnaire and its items written out. One that needs more
 * than the response, such as a query or `%patient`, stays as it is, and the expression then does not compile.
 */
export function withVariables(expression: string, holders: readonly JsonObject[]): string {
  const variables = new Map<string, string>();
  const expand = (text: string): string =>
    text.replace(TOKEN, (token, name?: string) => variables.get(name?.replaceAll("`", "") ?? "") ?? token);
  for (const [depth, holder] of holders.entries()) {
    for (const { valueExpression } of extensionsNamed(holder, "variable")) {
      const name = textOf(own(valueExpression, "name"));
      if (!name) continue;
      const stated = textOf(own(valueExpression, "expression")) ?? "";
      const text = expand(stated);
      // An item's variable starts from that item, unless it says otherwise.
      const startsAtResponse = depth === 0 || (/^[\s(]*%/.test(stated) && !usesContext(text));
      const isFhirPath = own(valueExpression, "language") === "text/fhirpath" && stated !== "";
      if (isFhirPath && startsAtResponse && text.length <= MAX_LENGTH)
        variables.set(
          name,
          `%resource.select(${text.replace(TOKEN, (token, used) => (used === "context" ? "%resource" : token))})`,
        );
      else variables.delete(name);
    }
  }
  return expand(expression);
}

export function usesContext(expression: string): boolean {
  return [...expression.matchAll(TOKEN)].some(([, name]) => name === "context");
}
