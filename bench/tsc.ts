import { join } from "node:path";
import { benchApp } from "./app.js";
import {
  emptyFolder,
  fileUrl,
  inTurns,
  repository,
  runNode,
  shown,
  times,
  write,
  type Cost,
  type Row,
} from "./measure.js";

const CHAINS = 50;

interface Buildable {
  readonly type: string;
  validate(value: unknown): { issues: { path: string; message: string }[] };
  builder?(): Record<string, unknown>;
}

type Resource = Record<string, unknown>;

const upperFirst = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

/** The calls that set each element of a resource. Where a slice fits an item, its own method does. */
function chainOf(name: string, profile: Buildable, resource: Resource): string {
  const builder = profile.builder?.() ?? {};
  const slices = Object.entries(
    (profile as unknown as { slices: Record<string, { get(value: unknown): unknown }> }).slices,
  );
  const { issues } = profile.validate(resource);
  const methodFor = (part: string): string | undefined =>
    ["add", "set"].map((verb) => verb + upperFirst(part)).find((method) => method in builder);
  const calls = Object.entries(resource).flatMap(([key, value]) =>
    [value].flat().flatMap((item: unknown) => {
      const ofElement = slices.filter(([sliceName]) => sliceName.startsWith(key) && methodFor(sliceName));
      const isUndecided = issues.some(
        ({ path, message }) => path.startsWith(`${profile.type}.${key}`) && message.includes("is the slice"),
      );
      const slice = ofElement.find(
        ([, { get }]) => isUndecided || [get(resource)].flat().includes(item),
      )?.[0];
      const method = methodFor(slice ?? key);
      return method ? [`\n  .${method}(${JSON.stringify(item)})`] : [];
    }),
  );
  return `${name}.builder()${calls.join("")}\n  .build()`;
}

/** An app that builds an example of each of IL Core's resource profiles in turn, and one with the same values as literals. */
export async function compilerRows(): Promise<Row[]> {
  const app = await benchApp();
  const entry = write(
    join(app, "il-core.js"),
    'export * from "@il-core/models"; export { example } from "@il-core/models/testing";',
  );
  const { example, ...exported } = (await import(fileUrl(entry))) as Record<string, Buildable> & {
    example(profile: unknown): Resource;
  };
  const profiles = Object.entries<Buildable>(exported)
    .filter(([, profile]) => profile.builder)
    .map(([name, profile]) => ({ name, profile, resource: example(profile) }))
    .filter(({ resource }) => resource.resourceType && !resource.extension);
  const chosen = Array.from(
    { length: CHAINS },
    (_, index) => profiles[index % profiles.length] as (typeof profiles)[number],
  );

  const folder = emptyFolder("app/compiler");
  const names = [...new Set(chosen.map(({ name }) => name))];
  const chains = chosen.map(
    ({ name, profile, resource }, index) =>
      `export const value${index} = ${chainOf(name, profile, resource)};`,
  );
  const literals = chosen.map(
    ({ profile, resource }, index) =>
      `export const value${index}: fhir.${profile.type} = ${JSON.stringify(resource)};`,
  );
  const project = (name: string, lines: string[]): (() => Promise<Cost>) => {
    write(join(folder, `${name}.ts`), lines.join("\n"));
    const compilerOptions = {
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      target: "ES2022",
      module: "NodeNext",
      types: [],
    };
    const config = write(
      join(folder, `${name}.json`),
      JSON.stringify({ compilerOptions, files: [`${name}.ts`] }),
    );
    // Any error, "excessively deep" among them, ends the benchmark.
    return () => runNode([join(repository, "node_modules/typescript/bin/tsc"), "-p", config]);
  };
  const { own, peer } = await inTurns(5, {
    own: project("chains", [`import { ${names.join(", ")} } from "@il-core/models";`, ...chains]),
    peer: project("literals", ['import type * as fhir from "fhir/r4.js";', ...literals]),
  });
  return [
    {
      measure: `\`tsc\` 5 on ${CHAINS} builder chains over ${names.length} of IL Core's profiles, to plain literals`,
      igsmith: `${times(own.ms / peer.ms)} (${shown(own)})`,
      peer: `\`@types/fhir\`: ${shown(peer)}`,
      target: "2x",
      met: own.ms <= 2 * peer.ms,
    },
  ];
}
