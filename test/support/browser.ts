import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, type Browser } from "playwright-core";

const executablePath = [
  process.env.CHROMIUM,
  ...(process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name))),
].find((path) => path && existsSync(path));

/** Suites that drive a browser use `describe.skipIf(!hasBrowser)`. */
export const hasBrowser = executablePath !== undefined;

if (!hasBrowser && process.env.IGSMITH_REQUIRE_BROWSER) {
  throw new Error("IGSMITH_REQUIRE_BROWSER is set, but Chromium is neither on the PATH nor in CHROMIUM.");
}

export function launchBrowser(): Promise<Browser> {
  return chromium.launch({
    executablePath,
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
  });
}
