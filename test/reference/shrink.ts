import { prune, slotsOf } from "./tree.js";

/** Takes away all that can go while `stillFails` holds. It tries an element before the ones inside it. */
export async function shrink(resource: any, stillFails: (smaller: any) => Promise<boolean>): Promise<any> {
  let smallest = resource;
  for (let hasShrunk = true; hasShrunk;) {
    hasShrunk = false;
    for (let index = 0; index < slotsOf(smallest).length;) {
      const smaller = structuredClone(smallest);
      prune(smaller, slotsOf(smaller)[index]!);
      if (await stillFails(smaller)) [smallest, hasShrunk] = [smaller, true];
      else index++;
    }
  }
  return smallest;
}
