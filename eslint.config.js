import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import { createTypeScriptImportResolver } from "eslint-import-resolver-typescript";
import { importX } from "eslint-plugin-import-x";
import ts from "typescript-eslint";

/** The generator's stages, in order. A stage imports only from those before it. */
const stages = [
  "common",
  "versions",
  "load",
  "snapshot",
  "terminology",
  "model",
  "capabilities",
  "questionnaires",
  "examples",
  "code",
  "fhirpath",
  "emit",
  "constraints",
  "project",
  "engine",
  "instances",
  "validate",
  "coverage",
  "diff",
  "upgrade",
  "cli",
];

const throughEntryPoints = {
  regex: "packages/runtime/",
  message: "The generator reaches the runtime through the entry points in generator/runtime/.",
};

export default defineConfig(
  { ignores: ["**/dist", "packages/*/src/generated", ".tmp", "**/.igsmith"] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    rules: {
      "no-undef": "off",
      "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true }],
    },
  },
  {
    files: ["generator/**/*.ts", "packages/*/src/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  { files: ["test/**"], rules: { "@typescript-eslint/no-explicit-any": "off" } },
  {
    files: ["generator/**/*.ts", "packages/*/src/**/*.ts"],
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": [".ts"],
      "import-x/parsers": { "@typescript-eslint/parser": [".ts"] },
      "import-x/ignore": ["node_modules", "/generated/", "/dist/"],
      "import-x/resolver-next": [createTypeScriptImportResolver()],
    },
    rules: { "import-x/no-cycle": ["error", { ignoreExternal: true }] },
  },
  {
    files: ["generator/*.ts"],
    rules: { "no-restricted-imports": ["error", { patterns: [throughEntryPoints] }] },
  },
  stages.map((stage, index) => {
    const later = stages.slice(index + 1);
    const inOrder = (depth) => ({
      regex: `^(\\.\\./){${depth}}(${later.join("|")})/`,
      message: "A stage imports only from the stages before it: see docs/architecture.md.",
    });
    // A stage's own folders may share a name with another stage, so the way up to generator/ is counted.
    return [1, 2, 3].map((depth) => ({
      files: [`generator/${stage}/${"*/".repeat(depth - 1)}*.ts`],
      rules: {
        "no-restricted-imports": ["error", { patterns: [throughEntryPoints, inOrder(depth)] }],
      },
    }));
  }),
);
