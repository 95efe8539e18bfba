import type { Files } from "../disk/files.js";
import { namedImportsIn } from "./specifiers.js";

const FOLDER = "dist/cjs/generated/guards/";

export const GUARD_DECLARATIONS = `${FOLDER}index.d.ts`;

/** Only generated code imports guards, so one file declares those of a whole package. */
export function withJoinedGuardDeclarations(files: Files): Files {
  const isGuards = ([path]: [string, string]): boolean => path.startsWith(FOLDER) && path.endsWith(".d.ts");
  const imports = new Map<string, Set<string>>();
  const bodies = [...files].filter(isGuards).map(([, text]) => {
    let body = text.replace(/^export \{\};\n/m, "");
    for (const { statement, specifier, names } of namedImportsIn(body)) {
      const items = names.map(({ name, local }) => (name === local ? name : `${name} as ${local}`));
      imports.set(specifier, new Set([...(imports.get(specifier) ?? []), ...items]));
      body = body.replace(statement, "");
    }
    return body;
  });
  const heads = [...imports].map(
    ([from, items]) => `import type { ${[...items].sort().join(", ")} } from "${from}";\n`,
  );
  return new Map([...files].filter((file) => !isGuards(file))).set(
    GUARD_DECLARATIONS,
    [...heads, ...bodies].join(""),
  );
}
