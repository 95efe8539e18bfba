import { readFileSync } from "node:fs";
import { applyEdits, findNodeAtLocation, parseTree, type Edit, type Node } from "jsonc-parser";
import { decodeText } from "../../load/formats/decode-text.js";
import type { GuideConfig } from "./config.js";

/** The text of a config with these sources, names and lists of profiles. All else stays as it is, byte for byte. */
export function editedConfig(
  file: string,
  before: readonly GuideConfig[],
  after: readonly GuideConfig[],
): string {
  const text = decodeText(readFileSync(file), file);
  const root = parseTree(text) as Node;
  const edits = after.flatMap(({ source, name }, index) => {
    const { offset, length, parent } = findNodeAtLocation(root, ["guides", index, "source"]) as Node;
    // A new property is set off as `source` is: on a line of its own, or not.
    const gap = /\s*$/.exec(text.slice(0, parent?.offset))?.[0] || " ";
    return [
      ...renamings(root, index, before[index], after[index]),
      ...(source === before[index]?.source ? [] : [{ offset, length, content: JSON.stringify(source) }]),
      ...(name === before[index]?.name
        ? []
        : [{ offset: offset + length, length: 0, content: `,${gap}"name": ${JSON.stringify(name)}` }]),
    ];
  });
  return applyEdits(text, edits);
}

/** Replaces each profile that a guide's options name by the one that is now in the same position. */
function renamings(root: Node, index: number, before?: GuideConfig, after?: GuideConfig): Edit[] {
  return (["include", "exclude", "requireValues", "examples"] as const).flatMap((option) => {
    const [old = [], now = []] = [before?.[option], after?.[option]].map((value): string[] =>
      Array.isArray(value) ? value : Object.keys(value ?? {}),
    );
    const items = findNodeAtLocation(root, ["guides", index, option])?.children ?? [];
    return items.flatMap((item) => {
      const { value, offset, length } = item.children?.[0] ?? item;
      const name = now[old.indexOf(value as string)];
      return name === undefined || name === value ? [] : [{ offset, length, content: JSON.stringify(name) }];
    });
  });
}
