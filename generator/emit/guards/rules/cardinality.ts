import { array, code, join, record, type Code, type Ref } from "../../../code/code.js";
import { word } from "../../../model/naming/identifiers.js";
import type { Field, Shape } from "../../../model/types.js";
import { guardType, runtime } from "../../links.js";
import type { GuardModule } from "../guard-module.js";
import { read } from "../subject.js";

const FEW_VARIANTS = 2;

/** How often an element occurs. `inherited` are the fields whose cardinality is checked already. */
export function cardinalityRule(
  module: GuardModule,
  shape: Shape,
  field: Field,
  inherited: readonly Field[],
): Code | undefined {
  const { name, min, max, isList } = field;
  const raisesMin = min > Math.max(0, ...inherited.map((known) => known.min));
  const lowersMax = max < Math.min(isList ? Infinity : 1, ...inherited.map((known) => known.max));
  if (field.isChoice) return choiceRule(module, shape, field, inherited, raisesMin, lowersMax);
  if (!raisesMin && !lowersMax) return undefined;

  const isPrimitive = (field.variants[0] ?? inherited[0]?.variants[0])?.kind === "primitive";
  const properties = (isPrimitive ? [name, `_${name}`] : [name]).map((key) => read(key));
  if (max === 0)
    return code`if (${join(
      properties.map((item) => code`${item} !== undefined`),
      " || ",
    )}) ${runtime("prohibited")}(run, ${name});`;
  if (min === 1 && !lowersMax) {
    return code`if (${join(
      properties.map((item) => code`${item} === undefined`),
      " && ",
    )}) ${runtime("missing")}(run, ${name});`;
  }
  return code`${runtime("checkCount")}(run, ${name}, ${join(properties, " ?? ")}, ${raisesMin ? min : 0}, ${max});`;
}

function choiceRule(
  module: GuardModule,
  shape: Shape,
  field: Field,
  inherited: readonly Field[],
  raisesMin: boolean,
  lowersMax: boolean,
): Code | undefined {
  const { name, max } = field;
  const isDeclared = inherited.length === 0;
  const narrows =
    lowersMax || (!isDeclared && inherited.every(({ variants }) => variants.length > field.variants.length));
  if (!isDeclared && !narrows && !raisesMin) return undefined;
  const looksLikeVariant = (key: string): boolean =>
    key.startsWith(name) && /^[A-Z]/.test(key.slice(name.length));
  const except = shape.base.fields
    .flatMap((other) => (other.name === name ? [] : other.variants.map(({ key }) => key)))
    .filter(looksLikeVariant);
  const choice = record({
    name,
    required: raisesMin || undefined,
    allowed: narrows ? array(max === 0 ? [] : field.variants.map(({ key }) => key)) : undefined,
    except: except.length > 0 ? array(except) : undefined,
  });
  const call = (argument: Code | Ref): Code => code`${runtime("checkChoice")}(run, node, ${argument});`;
  // Only a call that valid data makes is worth a constant.
  if (isDeclared) return call(choice);
  if (max === 0 || field.variants.length > FEW_VARIANTS)
    return call(module.constant(`${shape.name}${word(name)}Choice`, guardType("Choice"), choice));
  // Where a permitted variant is there, any other is a second one, which the first pass has reported.
  const absent = field.variants.map(({ key }) => code`${read(key)} === undefined`);
  return code`if (${join(absent, " && ")}) ${call(choice)}`;
}
