import { RUNTIME } from "../../emit/module.js";
import type { Files } from "../disk/files.js";
import { namedImportsIn, specifierOf } from "./specifiers.js";

/** Every guard of a core imports this one anyway. A guide gets a file for the purpose. */
const IN_CORE = "dist/generated/guards/datatypes";
const IN_GUIDE = "dist/generated/common-imports";

/** With fewer files, one more costs as much as it saves. */
const WORTH_A_FILE = 4;

/**
 * Lets a package's ESM get what nearly every guard imports through one file of its own. Node looks a package up
 * again for each file that names it, which takes several times as long as following a relative path.
 */
export function withCommonImports(files: Files, core: string, role: "core" | "guide"): Files {
  const host = role === "core" ? IN_CORE : IN_GUIDE;
  const common = [`${RUNTIME}/guards`, `${RUNTIME}/fhirpath`, `${core}/guards/datatypes`];
  const reexported = common.map(() => new Set<string>());
  const redirected: Files = new Map();
  for (const [path, text] of files) {
    if (!/^dist\/generated\/.*\.js$/.test(path) || path === `${host}.js`) continue;
    for (const { statement, specifier, names } of namedImportsIn(text)) {
      const index = common.indexOf(specifier);
      if (index < 0 || !statement.startsWith("import")) continue;
      // The number keeps apart what two of the modules, or the host, export under one name.
      for (const { name } of names) reexported[index]?.add(`${name} as ${name}$${index}`);
      const items = names.map(({ name, local }) => `${name}$${index} as ${local}`);
      const through = `import { ${items.join(", ")} } from "${specifierOf(path, host)}";\n`;
      redirected.set(
        path,
        (redirected.get(path) ?? text).replace(statement, () => through),
      );
    }
  }
  if (redirected.size < WORTH_A_FILE) return files;
  const reexports = reexported.map((items, index) =>
    items.size > 0 ? `export { ${[...items].sort().join(", ")} } from "${common[index]}";\n` : "",
  );
  return new Map([...files, ...redirected]).set(
    `${host}.js`,
    (files.get(`${host}.js`) ?? "") + reexports.join(""),
  );
}
