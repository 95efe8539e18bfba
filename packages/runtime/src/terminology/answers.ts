import type { ValidateOptions } from "../issue.js";

/** A code that a guard asks about. An element of the type `code` has no system. */
export interface AskedCode {
  system: string | undefined;
  code: string;
}

export type AsyncMemberOf = (
  coding: AskedCode,
  valueSet: string,
) => boolean | undefined | PromiseLike<boolean | undefined>;

export interface AsyncHooks {
  /** Supplies the target of a reference that is neither contained nor in the Bundle, or `undefined`. It may return a promise. */
  readonly resolve?: ((reference: string) => unknown) | undefined;
  /** Answers for value sets that cannot be expanded offline; `undefined` leaves the code `not-checked`. It may return a promise. */
  readonly memberOf?: AsyncMemberOf | undefined;
}

export type Hooks = Pick<ValidateOptions, "resolve" | "memberOf">;

/** Each round follows references one step further, and a hook can supply a chain that has no end. */
const MAX_ROUNDS = 32;

function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === "function";
}

/**
 * Runs a synchronous check with hooks that may return promises. A question whose answer is not there yet
 * counts as undecided, and the check runs again once all such answers are in. Each question is asked once.
 */
export async function withAnswers<Result>(
  { resolve, memberOf }: AsyncHooks,
  check: (hooks: Hooks) => Result,
): Promise<Result> {
  const answers = new Map<string, unknown>();
  const awaited: Promise<unknown>[] = [];
  let round = 0;

  function answerTo(question: readonly unknown[], ask: () => unknown): unknown {
    const key = JSON.stringify(question);
    if (answers.has(key) || round === MAX_ROUNDS) return answers.get(key);
    const answer = ask();
    answers.set(key, isPromise(answer) ? undefined : answer);
    if (!isPromise(answer)) return answer;
    const stored = Promise.resolve(answer).then((value) => answers.set(key, value));
    // Another hook may throw before this one is awaited.
    stored.catch(() => {});
    awaited.push(stored);
    return undefined;
  }

  const hooks: Hooks = {
    resolve: resolve && ((reference) => answerTo([reference], () => resolve(reference))),
    memberOf:
      memberOf &&
      ((coding, valueSet) =>
        answerTo([valueSet, coding.system, coding.code], () => memberOf(coding, valueSet)) as
          boolean | undefined),
  };
  for (; ; round++) {
    const result = check(hooks);
    if (awaited.length === 0) return result;
    await Promise.all(awaited.splice(0));
  }
}
