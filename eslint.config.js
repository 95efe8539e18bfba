import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

/** The generator's stages, in order. A stage imports only from those before it. */
const stages = [
  "load",
  "snapshot",
  "terminology",
  "model",
  "code",
  "fhirpath",
  "emit",
  "diff",
  "project",
  "validate",
  "cli",
];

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
  stages.slice(0, -1).map((stage, index) => ({
    files: [`generator/${stage}/**/*.ts`],
    rules: {
      "no-restricted-imports": [
        "error",
        {
          patterns: [
            {
              regex: `^(\\.\\./)+(${stages.slice(index + 1).join("|")})/`,
              message: "A stage imports only from the stages before it: see docs/architecture.md.",
            },
          ],
        },
      ],
    },
  })),
);
