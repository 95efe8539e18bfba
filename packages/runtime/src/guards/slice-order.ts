// What a slicing that is closed or ordered demands of a list, once each item has been put in its slice.
import { nearest } from "./profiles.js";
import type { Run } from "./run.js";
import { atItem, describeSlice, STRAY, type Slice, type Slicing, type Sorted } from "./slices.js";

export function checkArrangement<Item>(
  run: Run,
  list: Sorted,
  { rules, ordered, slices }: Slicing<Item>,
): void {
  let latest = 0;
  let afterStray = false;
  for (let index = 0; index < list.owners.length && !run.stopped; index++) {
    const owner = list.owners[index] as number;
    const slice = owner < 0 ? undefined : slices[owner];
    if (slice) {
      if (afterStray && rules === "openAtEnd")
        reportOrder(run, list, index, slice, "the items that are in no slice");
      else if (ordered && owner < latest) reportOrder(run, list, index, slice, slices[latest]?.name);
      latest = Math.max(latest, owner);
    } else if (owner === STRAY) {
      afterStray = true;
      if (rules === "closed") reportStray(run, list, index, slices);
    }
  }
}

function reportOrder(
  run: Run,
  list: Sorted,
  index: number,
  { name }: Slice<never>,
  later: string | undefined,
): void {
  atItem(run, list, index, () =>
    run.error("structure", "slice-order", `The slice ${name} must come before ${later}.`),
  );
}

function reportStray<Item>(run: Run, list: Sorted, index: number, slices: readonly Slice<Item>[]): void {
  atItem<Item>(run, list, index, (item, element) => {
    const near = nearest(run, slices, (slice) => slice.check?.(item, run, element));
    const choices = slices.map(describeSlice).join(", ");
    const hint = near ? ` The nearest is ${near.candidate.name}: ${near.reason}` : "";
    run.error("structure", "slice-closed", `Expected one of the slices ${choices}.${hint}`);
  });
}
