// What a bundler for browsers gets in the place of `guards`. Bytes count for more there than throughput, so each
// shortcut of guards/quick/ gives way to the general function that it stands in front of. The results are the same.
export * from "../guards/index.js";
export { checkList as quickCheckList, checkOne as quickCheckOne } from "../guards/elements.js";
export { checkTargets as quickCheckTargets } from "../guards/references/references.js";
export { checkSlices as quickCheckSlices } from "../guards/slices.js";
export { defineGuard, defineProfile } from "../profile.js";
