import type { Validate } from "../guards/package-validate.js";
import { ValidationError, type Issue } from "../issue.js";
import { isObject } from "../json.js";
import type { Profile } from "../profile.js";
import { FORM, type WithForm } from "../questionnaires/define.js";
import { exampleResponse } from "../questionnaires/example.js";
import { applyOverrides, isOverridden } from "./overrides.js";
import type { Cookbook } from "./recipe.js";
import { search, type Attempt, type Decisions } from "./search.js";
import { ValueMaker } from "./value-maker.js";

/** Some elements of a value. An object is merged, a list or a primitive replaces, and `undefined` removes. */
export type Overrides<Value> = Value extends readonly unknown[] | string | number | boolean
  ? Value
  : { [Key in keyof Value]?: Overrides<Value[Key]> | undefined };

type Guarded<Value> = Pick<Profile<Value>, "url" | "parse" | "validate">;

export type Example = <Value>(profile: Guarded<Value>, overrides?: NoInfer<Overrides<Value>>) => Value;

/** Thrown where no valid example is found. `issues` holds the errors of the nearest miss. */
export class ExampleError extends ValidationError {
  override readonly name: string = "ExampleError";

  constructor(
    url: string,
    errors: Issue[],
    advice: string = 'Pass valid values as overrides, or put them under "examples" in igsmith.config.json.',
  ) {
    super(errors);
    const rules = [...new Set(errors.map(({ rule }) => rule))].join(", ");
    this.message = [
      `Found no example of ${url} that meets ${rules}:`,
      ...this.message.split("\n").slice(1),
      advice,
    ].join("\n");
  }
}

/** A package's `example`. Its `validate` checks the open content that a profile's own guard does not. */
export function defineExample(book: Cookbook, validate: Validate): Example {
  return <Value>(profile: Guarded<Value>, overrides?: unknown): Value => {
    if (typeof profile?.validate !== "function")
      throw new TypeError("example() takes a profile, as its package exports it.");
    const { url } = profile;
    const questionnaire = (profile as Partial<WithForm>)[FORM];
    if (!questionnaire && !Object.hasOwn(book.profiles, url)) {
      throw new TypeError(
        `This package has no example of ${url}. It is abstract, or belongs to another package: import example() from that one.`,
      );
    }
    const isPrimitive = book.profiles[url]?.every((index) => book.recipes[index]?.primitive);
    if (overrides !== undefined && !isPrimitive && !isObject(overrides))
      throw new TypeError("The overrides of example() are an object.");

    if (questionnaire) {
      const response = exampleResponse(questionnaire.form, questionnaire.canonical);
      if (isObject(overrides)) applyOverrides(response, overrides);
      const errors = profile.validate(response).issues.filter(({ severity }) => severity === "error");
      if (errors.length > 0) throw new ExampleError(url, errors, "Pass valid items as overrides.");
      return response as Value;
    }

    const errorsOf = (value: unknown): Issue[] => {
      const issues = [...profile.validate(value).issues, ...validate(value, { profile: url }).issues];
      const errors = issues.filter(({ severity }) => severity === "error");
      return [
        ...new Map(errors.map((error) => [`${error.rule} ${error.path} ${error.message}`, error])).values(),
      ];
    };
    const attempt = (decisions: Decisions): Attempt => {
      const maker = new ValueMaker(book, decisions);
      const made =
        overrides === undefined || isObject(overrides) ? maker.makeWhole(url, overrides) : overrides;
      return { decisions, value: made, forks: maker.forks, errors: errorsOf(made) };
    };
    const { value, errors } = search(attempt, ({ path }) => isOverridden(overrides, path));
    // No value meets a demand for a literal reference into its Bundle until it is put in one.
    const needsBundle =
      errors.every(({ rule }) => rule === "reference-aggregation") && profile.validate(value).valid;
    if (errors.length > 0 && !needsBundle) throw new ExampleError(url, [...errors]);
    return value as Value;
  };
}
