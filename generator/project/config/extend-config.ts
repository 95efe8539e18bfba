import { readFileSync } from "node:fs";
import { applyEdits, modify, type JSONPath } from "jsonc-parser";
import { decodeText } from "../../load/formats/decode-text.js";
import type { Config, ConfigFile } from "./config.js";

/** The text of a config after `add`. Only the values that differ are written anew. */
export function extendedConfig({ file, config: before }: ConfigFile, after: Config): string {
  let text = decodeText(readFileSync(file), file);
  const indent = /^[ \t]+/m.exec(text)?.[0] ?? "  ";
  const formattingOptions = { insertSpaces: !indent.includes("\t"), tabSize: indent.length };
  const set = (path: JSONPath, old: unknown, value: unknown): void => {
    if (JSON.stringify(old) !== JSON.stringify(value))
      text = applyEdits(text, modify(text, path, value, { formattingOptions }));
  };
  after.guides.forEach((guide, index) => {
    const old = before.guides[index];
    if (!old) set(["guides", index], undefined, guide);
    else
      for (const key of ["name", "fhirVersion", "include"] as const)
        set(["guides", index, key], old[key], guide[key]);
  });
  for (const key of ["packagesDirs", "registry"] as const) set([key], before[key], after[key]);
  return text;
}
