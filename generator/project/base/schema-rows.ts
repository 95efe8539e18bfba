const SECTION = /\b(profiles|shapes|codes): \{$/;
const ROW = /^ {2}"?([^":]+|[^"]+)"?: \{/;
const QUOTED = /"([\w.-]+)"/g;

/**
 * A core's `format-tables` without the JSON Schema rules of the profiles and extensions that a project leaves
 * out. The tables have a row a line, and a row names another by its quoted key.
 */
export function withoutUnusedRules(
  tables: string,
  isExported: (name: string) => boolean,
  importers: readonly string[],
): string {
  let section: string | undefined;
  const optional = new Map<string, string[]>();
  const dropped = new Set<string>();
  const lines = tables.split("\n");
  for (const line of lines) {
    const key = ROW.exec(line)?.[1];
    if (key === undefined) section = SECTION.exec(line)?.[1];
    else if (section === "profiles") {
      if (!isExported(/\bname: "([^"]+)"/.exec(line)?.[1] ?? "")) dropped.add(line);
    } else if (section === "codes" || (section === "shapes" && line.includes(": { base: "))) {
      // A shape without a base is a type, which any schema may reach through the table of types.
      optional.set(key, [...(optional.get(key) ?? []), line]);
      dropped.add(line);
    }
  }
  const used = new Set([...importers, ...lines.filter((line) => !dropped.has(line))]);
  for (const text of used) {
    for (const [, key = ""] of text.matchAll(QUOTED))
      for (const row of optional.get(key) ?? []) used.add(row);
  }
  return lines.filter((line) => used.has(line)).join("\n");
}
