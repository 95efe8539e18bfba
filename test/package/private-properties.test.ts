import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import ts from "typescript";
import { expect, it } from "vitest";
import { listFiles } from "../../generator/project/disk/files.js";
import { PRIVATE_PROPERTIES } from "../../scripts/private-properties.js";
import { repository } from "../support/shared.js";

const root = join(repository, "packages", "runtime");
/** Apps see no type of these files, and none of them describes FHIR's own JSON. */
const INTERNAL = /^src\/(guards\/|builder\/(builder|identity)\.ts|fhirpath\/environment\.ts)/;

/** The property that a name stands for, or null if it is no name of a property. */
function propertyOf(checker: ts.TypeChecker, name: ts.Identifier): ts.Symbol | undefined | null {
  const { parent, text } = name;
  if (ts.isPropertyAccessExpression(parent))
    return parent.name === name ? checker.getSymbolAtLocation(name) : null;
  if (ts.isBindingElement(parent) && !parent.dotDotDotToken && ts.isObjectBindingPattern(parent.parent))
    return (parent.propertyName ?? parent.name) === name
      ? checker.getTypeAtLocation(parent.parent).getProperty(text)
      : null;
  if (!ts.isObjectLiteralExpression(parent.parent) || (parent as ts.PropertyAssignment).name !== name)
    return null;
  const expected = checker.getContextualType(parent.parent)?.getNonNullableType();
  return expected?.getProperty(text) ?? checker.getSymbolAtLocation(name);
}

it("shortens only properties that the runtime keeps to itself", () => {
  const files = listFiles(root, "src").map((path) => join(root, path));
  const program = ts.createProgram(files, {
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.NodeNext,
    strict: true,
    types: [],
  });
  const checker = program.getTypeChecker();
  const pathOf = (node: ts.Node) => relative(root, node.getSourceFile().fileName).replaceAll("\\", "/");
  const [used, unsafe] = [new Set<string>(), new Set<string>()];
  const visit = (node: ts.Node): void => {
    const property =
      ts.isIdentifier(node) && PRIVATE_PROPERTIES.includes(node.text) ? propertyOf(checker, node) : null;
    if (property !== null) {
      used.add(node.getText());
      const isInternal = (declaration: ts.Declaration) =>
        ts.getNameOfDeclaration(declaration) && INTERNAL.test(pathOf(declaration));
      if (!property?.declarations?.every(isInternal)) unsafe.add(`${node.getText()} in ${pathOf(node)}`);
    }
    node.forEachChild(visit);
  };
  for (const file of files) visit(program.getSourceFile(file)!);
  expect([...unsafe]).toEqual([]);
  expect([...used].sort()).toEqual([...PRIVATE_PROPERTIES].sort());
});

it("shortens none that an emitter writes", () => {
  const emitters = ["generator/emit", "generator/fhirpath"].flatMap((folder) =>
    listFiles(repository, folder),
  );
  const text = emitters.map((path) => readFileSync(join(repository, path), "utf8")).join("");
  const written = [...text.matchAll(/\b(?:run|env)((?:\.\w+)+)/g)].flatMap(([, path]) => path!.split("."));
  expect(written).toContain("notFollowed");
  expect(written.filter((name) => PRIVATE_PROPERTIES.includes(name))).toEqual([]);
});
