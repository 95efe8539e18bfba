// Runs that write to one folder take turns. Each puts a marker file there, and goes ahead only if it then sees
// no other. A lock library would need a free event loop for its heartbeat, and generation blocks the loop.
import { randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, rmdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { statOf } from "../../load/files.js";
import { hashOf } from "./files.js";
import { attempt, recover } from "./transaction.js";

const MARKER = /^\.igsmith-run\.([\w-]+)\.(\d+)\.[\w-]+$/;
const POLL_MS = 100;
const TOUCH_MS = 5_000;
/** How long a marker may go untouched. Only on this machine can we also ask whether its process is there. */
const PATIENCE_MS = { thisMachine: 10 * 60_000, otherMachine: 2 * 60_000 };

export interface RunLockOptions {
  readonly out: string;
  /** The run writes nothing, so it waits for others and keeps none waiting. */
  readonly readsOnly?: boolean | undefined;
  readonly onProgress?: ((message: string) => void) | undefined;
}

/** Does the work once no other run is writing to `out`. What a killed run left there is tidied first. */
export async function inTurn<Result>(
  { out, readsOnly, onProgress }: RunLockOptions,
  work: () => Promise<Result>,
): Promise<Result> {
  const own = `.igsmith-run.${machine()}.${process.pid}.${randomUUID()}`;
  const marker = join(out, own);
  const others = (): string[] => markersIn(out).filter((name) => name !== own);
  const running = (): string | undefined => others().find((name) => isLive(out, name));
  const missing = missingFolders(out);
  let isMarked: boolean;
  let hasSaid = false;
  for (;;) {
    let other = running();
    if (other === undefined) {
      // In a folder that cannot be written, there is nothing to collide on.
      isMarked = !readsOnly && mark(marker);
      other = isMarked ? running() : undefined;
      if (other === undefined) break;
      rmSync(marker, { force: true });
    } else if (!hasSaid) {
      onProgress?.(`Waiting for another run (process ${MARKER.exec(other)?.[2]}) to finish with ${out}`);
      hasSaid = true;
    }
    // Two that marked at once both step back, and chance keeps them from doing so again.
    await sleep(POLL_MS * (0.5 + Math.random()));
  }
  if (!isMarked) return work();

  const heartbeat = setInterval(
    () => attempt(() => utimesSync(marker, new Date(), new Date())),
    TOUCH_MS,
  ).unref();
  try {
    const killed = others().filter((name) => !isLive(out, name));
    if (killed.length > 0) recover(out);
    for (const name of killed) rmSync(join(out, name), { force: true });
    return await work();
  } finally {
    clearInterval(heartbeat);
    rmSync(marker, { force: true });
    for (const folder of missing) attempt(() => rmdirSync(folder));
  }
}

function machine(): string {
  return hashOf(hostname());
}

function markersIn(folder: string): string[] {
  try {
    return readdirSync(folder).filter((name) => MARKER.test(name));
  } catch {
    return [];
  }
}

function mark(marker: string): boolean {
  const write = (): void => {
    mkdirSync(dirname(marker), { recursive: true });
    writeFileSync(marker, "");
  };
  // A run that failed may remove the empty folder between the two steps.
  return attempt(write) || attempt(write);
}

function isLive(folder: string, name: string): boolean {
  const [, host, pid] = MARKER.exec(name) ?? [];
  const age = Date.now() - (statOf(join(folder, name))?.mtimeMs ?? 0);
  if (host !== machine()) return age < PATIENCE_MS.otherMachine;
  // In a container, each run may get the process id of the one that was killed.
  if (Number(pid) === process.pid && age > process.uptime() * 1000 + 1000) return false;
  return age < PATIENCE_MS.thisMachine && isRunning(Number(pid));
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Innermost first. A run that writes nothing must not leave them behind. */
function missingFolders(folder: string): string[] {
  return statOf(folder) || dirname(folder) === folder ? [] : [folder, ...missingFolders(dirname(folder))];
}
