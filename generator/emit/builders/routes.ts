import { array, code, json, record, type Code, type Ref } from "../../code/code.js";
import { formerlySingle, type Member } from "../../model/members.js";
import { lowerFirst, upperFirst } from "../../model/naming/identifiers.js";
import { flatForm } from "../../model/queries.js";
import type { Shape, Slice, Structure } from "../../model/types.js";
import type { Constraints } from "../guards/constraints.js";
import { formatOf, typeCheck } from "../guards/declared.js";
import { callback } from "../guards/functions.js";
import { guardType, type Links } from "../links.js";
import { flatOf, planOf } from "./plans.js";

/** The way from a structure's root to one of its slices. */
export interface Route {
  readonly name: string;
  /** The shape that has the sliced element. */
  readonly shape: Shape;
  /** The members on the way, the slice last. */
  readonly members: readonly Member[];
  readonly isMany: boolean;
}

/** Whether a way through these members can lead to several items. */
export function areMany(members: readonly Member[]): boolean {
  return members.some(({ max, on }) => max > 1 || (on?.max ?? 0) > 1);
}

/** How many of a route's members lead to an item of the nearest list above its slice. 0 if there is none. */
export function listDepth({ members }: Route): number {
  return members.slice(0, -1).findLastIndex(({ field }) => field.isList) + 1;
}

/** The slices that a structure defines, at every depth. */
export function routesOf(links: Links, structure: Structure): Route[] {
  const scope = links.models.names(structure.package).scope(`slices ${structure.name}`);
  const routes = new Map<Slice, Route>();
  const seen = new Set<Shape>();
  // Level by level, so that the slices of the root get the names that its builder has for them.
  const queue: { shape: Shape | undefined; above: readonly Member[] }[] = [
    { shape: structure.shapes[0], above: [] },
  ];
  for (const { shape, above } of queue) {
    if (shape?.owner !== structure || seen.has(shape)) continue;
    seen.add(shape);
    for (const member of links.members(shape)) {
      const members = [...above, member];
      const slice = member.slices.at(-1);
      if (slice && !routes.has(slice) && (slice.owner === structure || above.length === 0)) {
        const wish = members
          .map(({ name }, index) => (index === 0 ? lowerFirst(name) : upperFirst(name)))
          .join("");
        const name = scope.claim(members.map((step) => step.name).join("."), wish);
        routes.set(slice, {
          name,
          shape,
          members,
          isMany: areMany(members),
        });
      }
      if (member.value.kind !== "primitive") queue.push({ shape: member.value.shape, above: members });
    }
  }
  return [...routes.values()].flatMap((route) => {
    const member = route.members.at(-1) as Member;
    const forAll = formerlySingle(member);
    if (!forAll) return route;
    const members = route.members.with(-1, { ...member, max: 1 });
    const name = scope.claim(`all ${route.name}`, forAll);
    return [
      { ...route, members, isMany: areMany(members) },
      { ...route, name },
    ];
  });
}

/** Declares what the runtime needs for a structure's slice getters and guards. */
export function emitRoutes(constraints: Constraints, structure: Structure, routes: readonly Route[]): void {
  const { module } = constraints;
  const { links } = module;
  const stepsOf = (member: Member): (string | Ref)[] => [
    ...(member.on ? [`_${member.on.value.key}`] : []),
    member.value.key,
    ...member.slices.map((slice) => links.slice(slice)),
  ];
  const route = (way: Route): Code => {
    const { shape, members, isMany } = way;
    const last = members.at(-1) as Member;
    const { field, value, on } = last;
    const depth = listDepth(way);
    const isPrimitive = value.kind === "primitive";
    const sliced = field.variants.find(({ key }) => key === value.key);
    const common =
      sliced && value.type !== "Extension" && !on
        ? constraints.ofValue(constraints.subject(shape, field, sliced))
        : [];
    return code`() => (${record({
      steps: array(members.flatMap(stepsOf)),
      many: isMany || undefined,
      item:
        depth > 0
          ? json([
              members.slice(0, depth).flatMap(stepsOf).length,
              ...(areMany(members.slice(depth)) ? [true] : []),
            ])
          : undefined,
      flat: flatOf(last),
      plan: value.shape && flatForm(value.shape) === "parts" ? planOf(links, value.shape) : undefined,
      shape: isPrimitive ? undefined : typeCheck(links, value),
      format: isPrimitive ? formatOf(links, value.type) : undefined,
      [isPrimitive ? "commonOfPrimitive" : "common"]:
        common.length > 0 ? callback(isPrimitive, common) : undefined,
    })})`;
  };
  const ref = links.routes(structure);
  const table = record(routes.map((item) => [item.name, route(item)] as const));
  module.declare(
    ref,
    code`export const ${ref}: Record<string, () => ${guardType("SliceRoute")}> = ${table};`,
  );
}
