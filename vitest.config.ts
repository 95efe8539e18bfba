import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    dir: "test",
    maxWorkers: "100%",
    testTimeout: 180_000,
    hookTimeout: 300_000,
    // Built packages load natively, as they do in an app.
    server: { deps: { external: [/\/dist\//, /\/\.tmp\//] } },
  },
});
