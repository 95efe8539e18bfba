import type { Files } from "../disk/files.js";
import type { Chunks } from "./chunks.js";
import { specifierOf, splitSpecifier, targetOf, withSpecifiers } from "./specifiers.js";

const GENERATED = "generated/";

/**
 * Joins JavaScript modules into their chunks, and points every import at the file that now holds its target.
 * Paths start at dist/ and have no extension. `guides` names the other packages that are linked in this way.
 */
export async function link(modules: Files, chunks: Chunks, guides: readonly string[]): Promise<Files> {
  const fileOf = (module: string): string => {
    const chunk = module.startsWith(GENERATED) && chunks.get(module.slice(GENERATED.length));
    return chunk ? GENERATED + chunk : module;
  };
  // One file serves every subpath below `guards/`.
  const index = `${GENERATED}guards/index`;
  const withGuards = new Set(
    [...chunks].filter(([module]) => module.startsWith("guards/")).map(([, file]) => GENERATED + file),
  );
  const redirect = (module: string, specifier: string): string => {
    const target = targetOf(module, specifier);
    if (target !== undefined) {
      // The root imports that file anyway, so Node need not resolve each chunk a second time.
      const isInIndex = module === `${GENERATED}index` && withGuards.has(fileOf(target));
      return modules.has(target)
        ? specifierOf(fileOf(module), isInIndex ? index : fileOf(target))
        : specifier;
    }
    // The subpath `guards/X` would load all of that package's guards.
    const { name, subpath } = splitSpecifier(specifier);
    return guides.includes(name) && /^guards\/(?!index$)/.test(subpath)
      ? `${name}/${subpath.slice("guards/".length)}`
      : specifier;
  };

  const members = new Map<string, string[]>();
  for (const module of modules.keys())
    members.set(fileOf(module), [...(members.get(fileOf(module)) ?? []), module]);
  const files: Files = new Map();
  for (const [file, held] of members) {
    const text =
      held.length === 1 && held[0] === file
        ? withSpecifiers(modules.get(file) ?? "", (specifier) => redirect(file, specifier))
        : await join(new Map(held.toSorted().map((module) => [module, modules.get(module) ?? ""])), redirect);
    files.set(file, text);
  }

  const reexports = [...withGuards].sort().map((file) => `export * from "${specifierOf(index, file)}";\n`);
  return files.has(index) ? files.set(index, `${files.get(index)}${reexports.join("")}`) : files;
}

/** One module that exports all that `modules` do. */
async function join(
  modules: Files,
  redirect: (module: string, specifier: string) => string,
): Promise<string> {
  const { rollup } = await import("@rollup/wasm-node");
  const ENTRY = "entry";
  const bundle = await rollup({
    input: ENTRY,
    treeshake: false,
    makeAbsoluteExternalsRelative: false,
    onwarn: ({ code, message }) => {
      if (code === "NAMESPACE_CONFLICT") throw new Error(message);
    },
    plugins: [
      {
        name: "generated",
        resolveId(specifier, importer = ENTRY) {
          if (importer === ENTRY) return specifier;
          const target = targetOf(importer, specifier) ?? "";
          return modules.has(target) ? target : { id: redirect(importer, specifier), external: true };
        },
        load: (id) =>
          modules.get(id) ?? [...modules.keys()].map((module) => `export * from "${module}";`).join("\n"),
      },
    ],
  });
  const { output } = await bundle.generate({ format: "es" });
  return output[0].code;
}
