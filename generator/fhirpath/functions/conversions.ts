import { writtenItems } from "../decimals.js";
import { run } from "../logic.js";
import { SYSTEM, type SystemType } from "../schema.js";
import { existsOf, isOf, list, partOf, rawOf, scalar, testOf, type Value } from "../value.js";
import { type FunctionDefinition, type Functions, type Invocation, optionalArgument } from "./definition.js";

function convert(call: Invocation, target: SystemType | "Long"): Value {
  const { input } = call;
  if (target === "Long") return scalar("Integer", run("toLong", rawOf(input)), true);
  if (target === "Quantity") {
    const unit = optionalArgument(call, 0, "string")?.code;
    return list([SYSTEM.Quantity], () => run("toQuantity", input.items(), unit), true);
  }
  if (target !== "String") return scalar(target, run(`to${target}`, rawOf(input)), true);
  // Only a quantity or a decimal needs more than its JSON value.
  const isPlain = isOf(input, "String", "Boolean", "Integer", "Date", "DateTime", "Time");
  return scalar(
    target,
    isPlain ? run("primitiveText", rawOf(input)) : run("toText", writtenItems(input)),
    true,
  );
}

/** FHIRPath refuses several items. In an invariant, the HL7 validator takes them for none that converts. */
function ofOneItem(call: Invocation): Invocation {
  const { input, scope } = call;
  if (input.single || !scope.lenient) return call;
  return { ...call, input: partOf(input, () => run("alone", input.items()), true) };
}

export const conversions: Functions = Object.fromEntries(
  [...Object.keys(SYSTEM), "Long"].flatMap((name): [string, FunctionDefinition][] => {
    const target = name as SystemType | "Long";
    const most = target === "Quantity" ? 1 : 0;
    const refusesSeveral = /^(String|Date|Time)/.test(name);
    return [
      [`to${name}`, [0, most, (call) => convert(refusesSeveral ? call : ofOneItem(call), target)]],
      [
        `convertsTo${name}`,
        [0, most, (call) => testOf(call.input, existsOf(convert(ofOneItem(call), target)))],
      ],
    ];
  }),
);
