import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export const repository = fileURLToPath(new URL("..", import.meta.url));
export const scratch = join(repository, ".tmp", "bench");
export const cli = join(repository, "dist", "generator", "cli", "main.js");

/** A folder with `published/` and `sources/`, which hold the guides' official packages. */
export const guides = process.env.IGSMITH_GUIDES ?? join(repository, "..", "shared", "guides");

/** Medplum 5 is made for Node 22, and reads the global `WebSocket` as it loads. Node 20 has that behind a flag. */
export const MEDPLUM_FLAGS = "WebSocket" in globalThis ? [] : ["--experimental-websocket"];

/** One line of the report. */
export interface Row {
  readonly measure: string;
  readonly igsmith: string;
  readonly peer: string;
  readonly target?: string;
  readonly met?: boolean;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

export function write(path: string, content: string): string {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export function emptyFolder(name: string): string {
  rmSync(join(scratch, name), { recursive: true, force: true });
  mkdirSync(join(scratch, name), { recursive: true });
  return join(scratch, name);
}

export interface Cost {
  readonly ms: number;
  /** The peak resident size, threads included. */
  readonly megabytes: number;
  readonly stdout: string;
}

/** Runs Node in a new process. Any exit code but those `allowed` is an error. */
export async function runNode(
  args: readonly string[],
  options: { cwd?: string; home?: string; allowed?: number[] } = {},
): Promise<Cost> {
  const { cwd = scratch, home = join(scratch, "home"), allowed = [0] } = options;
  const report = join(scratch, "peak.txt");
  const hook = write(
    join(scratch, "peak.cjs"),
    `process.on("exit", () => require("node:fs").writeFileSync(${JSON.stringify(report)}, String(process.resourceUsage().maxRSS)));`,
  );
  const start = performance.now();
  const child = spawn(process.execPath, ["--require", hook, ...args], {
    cwd,
    env: { ...process.env, HOME: home, USERPROFILE: home },
  });
  let [stdout, stderr] = ["", ""];
  child.stdout.on("data", (data: Buffer) => (stdout += data.toString()));
  child.stderr.on("data", (data: Buffer) => (stderr += data.toString()));
  const [status] = (await once(child, "close")) as [number];
  const ms = performance.now() - start;
  if (!allowed.includes(status))
    throw new Error(`node ${args.join(" ")} ended with ${status}:\n${stderr}${stdout}`.slice(0, 4000));
  return { ms, megabytes: Number(readFileSync(report, "utf8")) / 1024, stdout };
}

/** The medians of several runs of each contender, taken in turns so that a busy moment hits all alike. */
export async function inTurns<Name extends string>(
  rounds: number,
  contenders: Record<Name, () => Promise<Cost>>,
): Promise<Record<Name, Cost>> {
  const entries = Object.entries<() => Promise<Cost>>(contenders).map(([name, run]) => ({
    name,
    run,
    costs: [] as Cost[],
  }));
  for (let round = 0; round < rounds; round++) for (const { run, costs } of entries) costs.push(await run());
  const summary = (costs: Cost[]): Cost => ({
    ms: median(costs.map(({ ms }) => ms)),
    megabytes: median(costs.map(({ megabytes }) => megabytes)),
    stdout: costs[0]?.stdout ?? "",
  });
  return Object.fromEntries(entries.map(({ name, costs }) => [name, summary(costs)])) as Record<Name, Cost>;
}

export function shown({ ms, megabytes }: Cost): string {
  return `${ms < 1000 ? `${ms.toFixed(0)} ms` : `${(ms / 1000).toFixed(1)} s`}, ${megabytes.toFixed(0)} MB`;
}

export function times(ratio: number): string {
  return `${ratio.toFixed(ratio < 10 ? 2 : 0)}x`;
}

export function fileUrl(...parts: string[]): string {
  return pathToFileURL(join(...parts)).href;
}
