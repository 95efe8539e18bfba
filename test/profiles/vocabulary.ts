// The vocabulary of the tables in cases/<guide>.ts.
//
// A path names the slices that it goes through: `name:Hebrew[0].family`. Without the names it is where the
// change is made. Without the indexes it is what the case covers.
import type { Profile, ValidateOptions } from "@igsmith/runtime";

export interface Case {
  readonly title: string;
  readonly path: string;
  /** Changes a copy of the sample. */
  readonly change: (sample: any) => void;
  /** Every error and warning that must follow, as `rule path`. The path of the root is `$this`. */
  readonly expected: readonly string[];
  readonly options?: ValidateOptions;
}

export interface Suite {
  readonly profile: Profile<unknown, any>;
  readonly sample: object;
  readonly cases: readonly Case[];
  /** Items whose slice cannot be decided offline. */
  readonly undecidable?: readonly string[];
  /** The slices that no instance can break, each with the reason. */
  readonly unbreakable?: Readonly<Record<string, string>>;
}

export const jsonPath = (path: string) => path.replace(/:[\w-]+/g, "");
export const elementId = (path: string) => path.replace(/\[\d+\]/g, "");
export const lastSlice = (path: string) => path.match(/(?<=:)[\w-]+/g)?.at(-1);
const listOf = (path: string) => jsonPath(path).replace(/\[\d+\]$/, "");

/** The object or list that holds what a path names, and its key there. */
function locate(sample: any, path: string): [holder: any, key: string] {
  const keys = jsonPath(path).match(/\w+/g)!;
  return [keys.slice(0, -1).reduce((node, key) => node[key], sample), keys.at(-1)!];
}

function removeAt(sample: any, path: string): void {
  const [holder, key] = locate(sample, path);
  if (holder[key] === undefined) throw new Error(`The sample has no ${path}`);
  if (!Array.isArray(holder)) delete holder[key];
  else if (holder.length > 1) holder.splice(Number(key), 1);
  else removeAt(sample, listOf(path));
}

/** An expectation that gives no path is one at the path of the change. */
const located = (path: string, expected: string[]) =>
  expected.map((issue) => (issue.includes(" ") ? issue : `${issue} ${jsonPath(path)}`));

export const set = (path: string, value: unknown, ...expected: string[]): Case => ({
  title: `${path} = ${JSON.stringify(value).slice(0, 40)}`,
  path,
  change(sample) {
    const [holder, key] = locate(sample, path);
    holder[key] = value;
  },
  expected: located(path, expected),
});

export const remove = (path: string, ...expected: string[]): Case => ({
  title: `no ${path}`,
  path,
  change: (sample) => removeAt(sample, path),
  expected: located(path, expected),
});

/** Takes away the only item of a required slice. */
export const missing = (path: string, ...also: string[]) =>
  remove(path, `slice-min ${listOf(path)}`, ...also);

/** Repeats an item of a slice that is full. */
export const twice = (path: string, ...also: string[]): Case => ({
  title: `${path} twice`,
  path,
  change(sample) {
    const [list, index] = locate(sample, path);
    const { fullUrl, ...item } = structuredClone(list[index]);
    // A Bundle entry needs an address of its own, on the same server so that its references still resolve.
    if (fullUrl && item.resource?.id) item.resource.id += "-copy";
    list.push(fullUrl ? { ...item, fullUrl: `${fullUrl}-copy` } : item);
  },
  // An issue's path is FHIRPath, in which a primitive's extensions need no underscore.
  expected: [`slice-max ${listOf(path).replaceAll("_", "")}`, ...also],
});

/** `twice` for slices whose items follow one another in a list, from the index `first` on. */
export const eachTwice = (list: string, slices: string[], first = 0) =>
  slices.map((slice, index) => twice(`${list}:${slice}[${first + index}]`));

/** An extension with a plain value: it has one URL, one type of value and no parts. */
export function simpleExtension(profile: Suite["profile"], sample: object, ...cases: Case[]): Suite {
  const valueKey = Object.keys(sample).find((key) => key.startsWith("value"))!;
  const retyped = set("valueOid", "urn:oid:1.2.3", "choice-type");
  const change = (value: any) => {
    delete value[valueKey];
    retyped.change(value);
  };
  return {
    profile,
    sample,
    cases: [set("url", "https://example.org/other", "fixed"), { ...retyped, change }, ...cases],
  };
}
