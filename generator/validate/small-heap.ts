import { getHeapSpaceStatistics, setFlagsFromString } from "node:v8";

/** With less, collections are so frequent that they take longer than the checks. */
const YOUNG_BYTES = 8 * 1024 * 1024;
const WATCH_MILLISECONDS = 10;

/**
 * Keeps V8 from growing the heap to several times the live data. A larger heap gains nothing here, since all
 * that is allocated for a line is garbage after it. This affects the whole process, so only a command may call it.
 */
export function keepHeapSmall(): void {
  setFlagsFromString("--heap-growing-percent=20");
  // A running process cannot be given a largest size, only told to stop growing, and a new thread undoes that.
  setInterval(() => {
    const young = getHeapSpaceStatistics().find(({ space_name: name }) => name === "new_space");
    if (young && young.space_size >= YOUNG_BYTES) setFlagsFromString("--semi-space-growth-factor=1");
  }, WATCH_MILLISECONDS).unref();
}
