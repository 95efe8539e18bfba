import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { describe, expect, it, onTestFinished } from "vitest";
import { generate, upgrade } from "../../generator/index.js";
import { inTurn } from "../../generator/project/disk/run-lock.js";
import { contentsOf } from "../support/project.js";
import { repository } from "../support/shared.js";
import { folder, write } from "./fixtures.js";

/** Another process that takes its turn and then blocks its event loop, as generation does. */
async function startHolder(out: string) {
  const lock = pathToFileURL(join(repository, "dist/generator/project/disk/run-lock.js"));
  const script = `import { writeSync } from "node:fs";
    import { inTurn } from ${JSON.stringify(lock)};
    await inTurn({ out: process.argv[1] }, async () => {
      writeSync(1, "held");
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    });`;
  const child = spawn(process.execPath, ["--input-type=module", "-e", script, out]);
  onTestFinished(() => void child.kill("SIGKILL"));
  await once(child.stdout, "data");
  return child;
}

/** Starts a run, and resolves once it says that it is waiting. */
async function startWaiting<Result>(run: (onProgress: (message: string) => void) => Promise<Result>) {
  let done!: Promise<Result>;
  const message = await new Promise((resolve, reject) => (done = run(resolve)).then(resolve, reject));
  expect(message).toMatch(/^Waiting for another run \(process \d+\)/);
  return { done };
}

describe("runs that share an output folder", () => {
  it("take turns, and leave nothing behind even when they fail", async () => {
    const root = folder();
    const events: string[] = [];
    const run = (index: number) =>
      inTurn({ out: join(root, "src/fhir") }, async () => {
        events.push("start");
        await sleep(20);
        events.push("end");
        if (index % 2) throw new Error("failed");
      });
    await Promise.allSettled([0, 1, 2, 3].map(run));
    expect(events).toEqual(Array(4).fill(["start", "end"]).flat());
    expect(contentsOf(root)).toEqual({});
    const fresh = folder();
    await inTurn({ out: join(fresh, "src/fhir") }, async () => undefined);
    expect(readdirSync(fresh)).toEqual([]);
  });

  it("wait for a busy process, go on once it is killed, and tidy its half-made changes", async () => {
    const out = folder({
      "a/kept": "new",
      "a/kept.igsmith-old": "old",
      "a/aside.igsmith-old": "old",
      "a/aside.igsmith-new": "half",
    });
    const holder = await startHolder(out);
    const { done } = await startWaiting((onProgress) => inTurn({ out, onProgress }, async () => "ran"));
    expect(await Promise.race([done, sleep(400, "waiting")])).toBe("waiting");
    holder.kill("SIGKILL");
    expect(await done).toBe("ran");
    expect(contentsOf(out)).toEqual({ [join("a/aside")]: "old", [join("a/kept")]: "new" });
  });

  it("wait for a run on another machine until its marker goes stale", async () => {
    const marker = ".igsmith-run.elsewhere.1.a";
    const out = folder({ [marker]: "" });
    const { done } = await startWaiting((onProgress) => inTurn({ out, onProgress }, async () => undefined));
    utimesSync(join(out, marker), 0, 0);
    await done;
    expect(readdirSync(out)).toEqual([]);
  });

  it("write no marker when they only read", async () => {
    const out = join(folder(), "fhir");
    expect(await inTurn({ out, readsOnly: true }, async () => existsSync(out))).toBe(false);
  });

  it.each([
    ["generate", (options: object) => generate(options)],
    ["generate --check", (options: object) => generate({ ...options, check: true })],
    ["upgrade", (options: object) => upgrade("a", "b", options)],
  ])("include %s, which reads the config after its wait", async (_, run) => {
    const cwd = folder({ "igsmith.config.json": { offline: true, guides: [{ source: "before" }] } });
    let release!: () => void;
    const first = inTurn(
      { out: join(cwd, "fhir") },
      () => new Promise<void>((resolve) => (release = resolve)),
    );
    const { done } = await startWaiting<unknown>((onProgress) => run({ cwd, onProgress }));
    write(cwd, { "igsmith.config.json": { offline: true, guides: [{ source: "after" }] } });
    release();
    await first;
    await expect(done).rejects.toThrow("after: No such file");
  });
});
