// What compiled FHIRPath expressions call. Nothing here has a side effect, so a bundle keeps only what it uses.
export { isObject } from "../json.js";
export { abs, calculate, negate, withExactSeconds } from "./arithmetic.js";
export { highBoundary, lowBoundary, precision } from "./measures/boundaries.js";
export { now, timeOfDay, today } from "./measures/calendar.js";
export * from "./context.js";
export * from "./conversions.js";
export * from "./decimals.js";
export type { Environment } from "./environment.js";
export { byMeaning, equals, equivalent, order, sort } from "./equality.js";
export { FhirPathError } from "./error.js";
export * from "./html.js";
export {
  aggregate,
  alone,
  child,
  choice,
  concat,
  type Item,
  itemAt,
  itemsOf,
  NONE,
  primitiveItems,
  select,
  single,
  skip,
  sole,
  take,
  truth,
} from "./items.js";
export * from "./integers.js";
export * from "./local-references.js";
export * from "./memo.js";
export {
  asBoolean,
  asNumber,
  asResource,
  asString,
  at,
  choiceValue,
  count,
  fields,
  has,
  hasChoice,
  hasContent,
  isPrimitive,
  some,
  sum,
} from "./nodes.js";
export { comparable, compareQuantities, quantity, quantityOrder } from "./measures/quantity.js";
export * from "./scalars.js";
export * from "./sets.js";
export * from "./strings.js";
export { dateOrder } from "./measures/date-order.js";
export { compareTemporal, temporalOrder } from "./measures/temporal.js";
export * from "./tree.js";
export * from "./types.js";
