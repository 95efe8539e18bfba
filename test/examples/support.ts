import { spawn } from "node:child_process";
import { join } from "node:path";
import { repository } from "../support/shared.js";

/** Starts a program of examples/ as its comment says to. */
export function startExample(file: string, args: string[] = [], env: Record<string, string> = {}) {
  return spawn(process.execPath, ["--import", "tsx", join("examples", file), ...args], {
    cwd: repository,
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
}
