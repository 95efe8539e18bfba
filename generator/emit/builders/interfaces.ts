import { code, join, propertyName, type Code } from "../../code/code.js";
import { formerlySingle, listedElementShape, settable, type Member } from "../../model/members.js";
import { lowerFirst, upperFirst } from "../../model/naming/identifiers.js";
import { isPreset, isWhole, requirementName, requirementsMet, requirementsOf } from "../../model/presets.js";
import { flatForm, literalOf } from "../../model/queries.js";
import { covers } from "../../model/shapes.js";
import type { Shape, Value } from "../../model/types.js";
import { runtimeType } from "../links.js";
import { interfaceDeclaration, type Declaration, type Method } from "../types/declarations.js";
import { memberDocs } from "../types/docs.js";
import { union, type Types } from "../types/type-of.js";
import { flatValueDeclaration, flatValueType, mayLackValue, partsOf } from "./flat-values.js";
import { isCoded } from "./plans.js";

/** What has to be set before a shape's builder can build. */
export function requirementsIn(types: Types, shape: Shape): string[] {
  const literal = shape === shape.owner.shapes[0] ? literalOf(shape.owner.root) : undefined;
  return requirementsOf(settable(types.links.members(shape)), literal);
}

/** The builder of a shape. Its type parameter holds the names of what is still missing. */
export function builderTypes(types: Types, shape: Shape): Declaration[] {
  const members = settable(types.links.members(shape));
  const required = requirementsIn(types, shape);
  const self = types.shape(shape, "Builder");
  const after = (met: readonly string[]): Code => {
    const names = met.filter((name) => required.includes(name));
    return names.length > 0 ? code`${self}<Exclude<Missing, ${union(names)}>>` : code`${self}<Missing>`;
  };

  const parent = parentOf(types, shape);
  const theirs = parent ? types.links.members(parent) : [];
  const isSame = (member: Member, other: Member): boolean =>
    other.name === member.name &&
    member.min === 0 &&
    !takesAddAll(member) &&
    member.slices.length === 0 &&
    member.field.requiresValue === other.field.requiresValue &&
    covers(other.field, member.field.layers);
  const inherited = members.filter((member) => theirs.some((other) => isSame(member, other)));
  const replaced = theirs
    .filter(({ name }) => !inherited.some((member) => member.name === name))
    .flatMap(methodNames);
  const inherits = parent && inherited.length > replaced.length / 2;

  const methods = members
    .filter((member) => !inherits || !inherited.includes(member))
    .flatMap((member) => {
      const { slices, min, value } = member;
      const type = argumentType(types, member);
      const element = listedElementShape(member);
      const sibling =
        element &&
        code`${types.shape(element)} | ${runtimeType("Nested")}<${types.shape(element, "Builder")}>`;
      return methodNames(member).map((name): Method => {
        const clears = name.startsWith("add") || min === 0 || mayLackValue(member);
        return {
          name,
          parameters: [
            {
              name: "value",
              type: clears ? code`${type} | undefined` : type,
              isOptional: slices.length > 0 && isWhole(value),
            },
            ...(sibling ? [{ name: "element", type: sibling, isOptional: true }] : []),
          ],
          returns: after(requirementsMet(member, members)),
          docs: memberDocs(shape, member),
        };
      });
    });

  const value = types.shape(shape);
  const editing = editingType(types, shape, members);
  const builder = interfaceDeclaration({
    name: self.name,
    docs: [`Builds {@link ${shape.name}}. Each call gives a new builder.`],
    extends: inherits
      ? code`${runtimeType("Inherited")}<${types.shape(parent, "Builder")}, ${self}<Missing>${replaced.length > 0 ? code`, ${union(replaced)}` : undefined}>, ${editing}`
      : editing,
    parameter: { name: "Missing", default: union(required) },
    properties: [
      {
        name: "build",
        type: code`${runtimeType("Build")}<${value}, Missing>`,
        isReadonly: true,
        docs: [
          "The finished value. It compiles once all that is required is set, and throws a `ValidationError` if the value is not valid.",
        ],
      },
    ],
    methods: [
      ...methods,
      ...absenceMethods(types, shape, members, required),
      {
        name: "draft",
        parameters: [],
        returns: code`Partial<${value}>`,
        docs: ["What has been set so far, unchecked."],
      },
    ],
  });
  return flatForm(shape) === "parts"
    ? [builder, flatType(types, shape), flatValueDeclaration(types, shape)]
    : [builder];
}

/** The methods that take a name: `addAll`, `update` and `remove`. */
function editingType(types: Types, shape: Shape, members: readonly Member[]): Code {
  const slices = members
    .filter((member) => member.slices.length > 0)
    .flatMap((member) =>
      // A slice goes by its own name, and by the one that it has among the profile's `slices`.
      [...new Set([member.name, lowerFirst(member.name)])].map(
        (name) => code`${propertyName(name)}: ${flatValueType(types, member)}`,
      ),
    );
  const table = slices.length > 0 ? code`, { ${join(slices, "; ")} }` : undefined;
  const type = code`${runtimeType("Editing")}<${types.shape(shape, "Builder")}<Missing>, ${types.shape(shape)}${table}>`;
  return members.some(takesAddAll) ? code`Omit<${type}, "addAll">` : type;
}

/** A list or slice that is called "all" keeps the name `addAll` for its own method. */
function takesAddAll(member: Member): boolean {
  return methodNames(member).includes("addAll");
}

function methodNames(member: Member): string[] {
  const { name, field, slices, max } = member;
  const verbs = [
    field.isList && !(slices.length > 0 && max === 1) ? "add" : undefined,
    !field.isList || max === 1 || formerlySingle(member) ? "set" : undefined,
  ];
  return verbs.flatMap((verb) => (verb ? [verb + upperFirst(name)] : []));
}

/** The shape whose builder has the methods that this one's leaves as they are. */
function parentOf({ links: { models } }: Types, shape: Shape): Shape | undefined {
  if (shape.base !== shape) return shape.base;
  const abstract = ["DomainResource", "Resource", "BackboneElement", "Element"].map(
    (type) => models.type(type).shapes[0] as Shape,
  );
  return abstract.find((other) => other !== shape && covers(shape, other.layers));
}

/** What a method takes: a plain or flat value, or a callback. */
function argumentType(types: Types, { value, slices, isPlain }: Member): Code {
  if (isPlain) return types.value(value, "read");
  const flat = slices.length > 0 ? flatForm(value.shape) : undefined;
  if (typeof flat === "object") return withCallback(types, flat, types.argument(flat));
  if (flat && value.shape) return withCallback(types, value, code`${types.shape(value.shape, "Flat")}`);
  return withCallback(
    types,
    value,
    slices.length > 0 || !value.slicing ? types.argument(value) : types.item(value, "init"),
  );
}

function withCallback(types: Types, value: Value, plain: Code): Code {
  const { kind, shape } = value;
  if (kind !== "complex" || !shape) return plain;
  const loose = code`${runtimeType("Loose")}<${plain}>`;
  const members = types.links.members(shape);
  const needed = requirementsOf(members, literalOf(value));
  const missing = needed.length === requirementsOf(members).length ? undefined : code`<${union(needed)}>`;
  return code`${loose} | ${runtimeType("Nested")}<${types.shape(shape, "Builder")}${missing}>`;
}

/** A complex extension as an object that is keyed by its parts. */
function flatType(types: Types, shape: Shape): Declaration {
  return interfaceDeclaration({
    name: `${shape.name}Flat`,
    docs: [`The parts of {@link ${shape.name}}, as a builder takes them.`],
    properties: partsOf(types, shape).map((part) => {
      const one = argumentType(types, part);
      const isOptional = part.min === 0 || isPreset(part);
      const list = isOptional ? code`(${one})[]` : code`${runtimeType("NonEmpty")}<${one}>`;
      const type = part.max === 1 ? one : formerlySingle(part) ? code`${one} | ${list}` : list;
      return {
        name: part.name,
        type: isOptional || (part.max === 1 && mayLackValue(part)) ? code`${type} | undefined` : type,
        isOptional,
        docs: memberDocs(shape, part),
      };
    }),
  });
}

/** Elements that are about the resource or element itself, and not data that can be unknown. */
const NEVER_ABSENT = ["id", "meta", "implicitRules", "language"];

function canBeAbsent(types: Types, shape: Shape, { field, value, slices }: Member): boolean {
  if (slices.length > 0 || field.requiresValue || value.mustHaveValue || literalOf(value) !== undefined)
    return false;
  const isOfResource = shape.base.owner.kind === "resource" && shape.base === shape.base.owner.shapes[0];
  if (
    field.name === "id" ||
    (isOfResource && NEVER_ABSENT.includes(field.name)) ||
    (shape.type === "Extension" && field.name === "url")
  )
    return false;
  if (value.kind === "primitive") return value.type !== "xhtml";
  if (value.kind !== "complex" || !value.shape || value.type === "Extension") return false;
  return isCoded(value) || requirementsOf(types.links.members(value.shape)).length === 0;
}

function absenceMethods(
  types: Types,
  shape: Shape,
  members: readonly Member[],
  required: readonly string[],
): Method[] {
  const candidates = members.filter((member) => canBeAbsent(types, shape, member));
  const choices = required.filter((name) => name.endsWith("[x]"));
  const namesOf = (test: (name: string) => boolean): string[] =>
    candidates.filter((member) => test(requirementName(member))).map(({ name }) => name);
  const self = types.shape(shape, "Builder");
  const why = { name: "why", type: runtimeType("Absence"), isOptional: true };
  const docs = [
    "Says that an element has no value, and why. Throws a `MissingDataError` under a required binding that has no code for that.",
  ];
  const plain = namesOf((name) => !choices.includes(name));
  const overloads = choices.flatMap((choice): Method[] => {
    const names = namesOf((name) => name === choice);
    if (names.length === 0) return [];
    return [
      {
        name: "setAbsent",
        parameters: [{ name: "element", type: union(names) }, why],
        returns: code`${self}<Exclude<Missing, ${choice}>>`,
        docs,
      },
    ];
  });
  if (plain.length === 0) return overloads;
  const typeParameter = { name: "Absent", constraint: union(plain) };
  return [
    {
      name: "setAbsent",
      typeParameter,
      parameters: [{ name: "element", type: code`Absent` }, why],
      returns: code`${self}<Exclude<Missing, Absent>>`,
      docs,
    },
    ...overloads,
  ];
}
