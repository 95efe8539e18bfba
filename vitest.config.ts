import { defineConfig } from "vitest/config";

const SLOW = "test/**/*.slow.test.ts";

export default defineConfig({
  test: {
    maxWorkers: "100%",
    testTimeout: 180_000,
    hookTimeout: 300_000,
    // Built packages load natively, as they do in an app.
    server: { deps: { external: [/\/dist\//, /\/\.tmp\//] } },
    projects: [
      { extends: true, test: { name: "quick", include: ["test/**/*.test.ts"], exclude: [SLOW] } },
      // These go through whole guides and their examples.
      { extends: true, test: { name: "slow", include: [SLOW], testTimeout: 600_000, hookTimeout: 600_000 } },
      // These install igsmith into apps, and so need the npm registry.
      {
        extends: true,
        test: {
          name: "install",
          include: [".ci/*.test.ts"],
          globalSetup: ".ci/setup.ts",
          testTimeout: 600_000,
        },
      },
    ],
  },
});
