// The invariants and examples of R4 and of the reference guides.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { list } from "tar";
import { createSchema } from "../../generator/fhirpath/index.js";
import { type Type, typesAt, variantName } from "../../generator/fhirpath/schema.js";
import { corePackage } from "../../generator/load/core.js";
import { R4 } from "../../generator/versions/r4.js";
import { hasShared, shared } from "../support/shared.js";
import { contextAt, coreDefinition } from "./support.js";

const LARGEST_EXAMPLE = 60_000;

function readGuides(): any[] {
  const resources: any[] = [];
  for (const folder of hasShared ? ["published", "sources"] : []) {
    for (const name of readdirSync(shared("guides", folder)).sort()) {
      list({
        file: shared("guides", folder, name),
        sync: true,
        filter: (path) => path.endsWith(".json"),
        onReadEntry: (entry) => {
          const chunks: Buffer[] = [];
          entry.on("data", (chunk) => chunks.push(chunk));
          entry.on("end", () => resources.push(JSON.parse(Buffer.concat(chunks).toString().trim())));
        },
      });
    }
  }
  return resources.filter((resource) => resource.resourceType);
}

const guideResources = readGuides();
const guideStructures = guideResources.filter((resource) => resource.resourceType === "StructureDefinition");

export const schema = createSchema(
  (codeOrUrl) =>
    coreDefinition(codeOrUrl) ?? guideStructures.find((structure) => structure.url === codeOrUrl),
  R4.fhirPath,
);

export interface Invariant {
  key: string;
  expression: string;
  severity: string;
  /** Whether it holds for every instance of its type, being part of R4's own definition of it. */
  isBase: boolean;
  type: Type | undefined;
  context: ReturnType<typeof contextAt>;
}

function invariantsOf(structure: any): Invariant[] {
  const definition = structure.kind === "logical" ? structure.url : structure.type;
  return (structure.differential?.element ?? []).flatMap((element: any) => {
    const declared = typesAt(schema.type(definition), element.path) ?? [undefined];
    const variants = element.type?.map(({ code }: any) => schema.type(code)) ?? declared;
    const isChoice = element.path.endsWith("[x]");
    return (element.constraint ?? [])
      .filter((constraint: any) => constraint.expression)
      .flatMap(({ key, expression, severity }: any) =>
        (isChoice ? variants : declared).map((type: Type | undefined) => {
          const focus = { definition, path: element.path, type: isChoice ? type?.name : undefined };
          const isBase =
            structure.derivation !== "constraint" && [element.path, "xhtml"].includes(type?.name);
          return {
            key,
            expression,
            severity,
            isBase,
            type,
            context: contextAt("", undefined, { schema, focus }),
          };
        }),
      );
  });
}

/** Each expression once for each type that it applies to. */
export const invariants: Invariant[] = [
  ...new Map(
    [
      ...corePackage()
        .list("StructureDefinition")
        .map(({ resource }) => resource),
      ...guideStructures,
    ]
      .flatMap(invariantsOf)
      .reverse()
      .map((entry) => [`${entry.key} ${entry.type?.name} ${entry.expression}`, entry]),
  ).values(),
].reverse();

/** An element of an example. */
export interface Occurrence {
  source: string;
  type: Type;
  node: any;
  element?: any;
  resource: any;
  rootResource: any;
}

export function visitElements(source: string, root: any, visit: (occurrence: Occurrence) => void): void {
  function walk(at: Occurrence, isContained: boolean): void {
    if (at.type.isResource) {
      const type = schema.type(at.node.resourceType);
      if (!type) return;
      at = { ...at, type, resource: at.node, rootResource: isContained ? at.rootResource : at.node };
    }
    visit(at);
    if (typeof at.node !== "object") return;
    for (const member of at.type.members().values()) {
      for (const type of member.types() ?? []) {
        const name = member.isChoice ? variantName(member, type) : member.name;
        if (at.node[name] === undefined) continue;
        [at.node[name]].flat().forEach((node, index) => {
          const element = [at.node[`_${name}`]].flat()[index];
          if (node !== null) walk({ ...at, type, node, element }, name === "contained");
        });
      }
    }
  }
  walk({ source, type: schema.type("Resource")!, node: root, resource: root, rootResource: root }, false);
}

/** R4's examples, without the largest files, and with at most `perType` of each resource type. */
export function* coreExamples(perType: number, largest = LARGEST_EXAMPLE): Generator<[string, any]> {
  const folder = dirname(createRequire(import.meta.url).resolve("hl7.fhir.r4.examples/package.json"));
  const counts = new Map<string, number>();
  for (const file of readdirSync(folder).sort()) {
    const type = /^([A-Z]\w+)-/.exec(file)?.[1];
    if (!type || (counts.get(type) ?? 0) >= perType || statSync(join(folder, file)).size > largest) continue;
    counts.set(type, (counts.get(type) ?? 0) + 1);
    yield [file, JSON.parse(readFileSync(join(folder, file), "utf8"))];
  }
}

export function guideExamples(): [string, any][] {
  const isDefinition =
    /^(StructureDefinition|ValueSet|CodeSystem|SearchParameter|ImplementationGuide|CapabilityStatement)$/;
  return guideResources
    .filter((resource) => !isDefinition.test(resource.resourceType))
    .map((resource) => [`${resource.resourceType}/${resource.id}`, resource]);
}
