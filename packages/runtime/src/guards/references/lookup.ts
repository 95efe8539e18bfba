import type { ReferenceLookup } from "../run.js";
import { resolveFrom } from "./resolve.js";
import { typeOfTarget } from "./target-type.js";

export const referenceLookup: ReferenceLookup = {
  resolve(run, reference, holder) {
    const target = resolveFrom(run, reference, holder);
    if (!target && !reference.startsWith("#")) run.undecided("a reference could not be resolved");
    return target?.resource;
  },
  typeOfTarget,
};
