// Conversion between the UCUM units that clinical data commonly uses.

/** A unit as a multiple of base units: `dimensions` holds the exponent of each. */
export interface Unit {
  readonly factor: number;
  readonly dimensions: Readonly<Record<string, number>>;
}

const BASE = /^(m|g|s|mol|K|A|\[iU\])$/;
const METRIC =
  /^(da|[GMkhdcmunpf])(m|g|s|mol|K|A|\[iU\]|\[IU\]|[lL]|eq|osm|U|kat|Hz|N|Pa|bar|J|W|cal|m\[Hg\]|m\[H2O\])$/;
// prettier-ignore
const PREFIXES: Readonly<Record<string, number>> = {
  G: 1e9, M: 1e6, k: 1e3, h: 100, da: 10, d: 0.1, c: 0.01, m: 1e-3, u: 1e-6, n: 1e-9, p: 1e-12, f: 1e-15,
};
// prettier-ignore
const DERIVED: Readonly<Record<string, readonly [factor: number, unit: string]>> = {
  "%": [0.01, "1"], "[ppm]": [1e-6, "1"], "10*": [10, "1"], "10^": [10, "1"],
  min: [60, "s"], h: [60, "min"], d: [24, "h"], wk: [7, "d"], mo: [30.4375, "d"], a: [365.25, "d"],
  L: [1, "dm3"], l: [1, "L"], t: [1000, "kg"], eq: [1, "mol"], osm: [1, "mol"], "[IU]": [1, "[iU]"],
  U: [1, "umol/min"], kat: [1, "mol/s"], Hz: [1, "/s"], N: [1, "kg.m/s2"], Pa: [1, "N/m2"],
  bar: [1e5, "Pa"], J: [1, "N.m"], W: [1, "J/s"], cal: [4.184, "J"], "[Cal]": [1, "kcal"],
  "m[Hg]": [133.322, "kPa"], "m[H2O]": [9.80665, "kPa"],
  "[in_i]": [2.54, "cm"], "[ft_i]": [12, "[in_i]"], "[yd_i]": [3, "[ft_i]"], "[mi_i]": [5280, "[ft_i]"],
  "[lb_av]": [453.59237, "g"], "[oz_av]": [0.0625, "[lb_av]"], "[gr]": [64.79891, "mg"],
  "[gal_us]": [231, "[in_i]3"], "[qt_us]": [0.25, "[gal_us]"], "[pt_us]": [0.5, "[qt_us]"],
  "[foz_us]": [0.0625, "[pt_us]"], "[cup_us]": [8, "[foz_us]"], "[tbs_us]": [0.5, "[foz_us]"],
  "[tsp_us]": [1, "[tbs_us]/3"], "[drp]": [0.05, "mL"],
};

function parseAtom(symbol: string): Unit | undefined {
  if (BASE.test(symbol)) return { factor: 1, dimensions: { [symbol]: 1 } };
  const [, prefix = "", metric = ""] = METRIC.exec(symbol) ?? [];
  const [factor, definition] = (Object.hasOwn(DERIVED, symbol) && DERIVED[symbol]) || [
    PREFIXES[prefix],
    metric,
  ];
  const unit = factor === undefined ? undefined : parseUnit(definition);
  return unit && { factor: unit.factor * (factor ?? 1), dimensions: unit.dimensions };
}

const LONGEST_UNIT = 64;

/** Undefined for a unit that the table does not hold. */
export function parseUnit(code: string): Unit | undefined {
  if (code.length > LONGEST_UNIT) return undefined;
  let factor = 1;
  const dimensions: Record<string, number> = {};
  // Annotations in braces mean nothing, and a division applies to all of a group in parentheses.
  const flat = code
    .replace(/\{[^}]*\}/g, "")
    .replace(/\/\(([^()/]*)\)/g, (_, group: string) => `/${group.replaceAll(".", "/")}`);
  for (const term of flat.split(/(?=[./])/)) {
    const [, operator, symbol = "", digits] = /^([./]?)(.*?)([+-]?\d+)?$/s.exec(term) ?? [];
    const sign = operator === "/" ? -1 : 1;
    const unit = symbol ? parseAtom(symbol) : { factor: Number(digits ?? 1), dimensions: {} };
    if (!unit) return undefined;
    const exponent = sign * (symbol ? Number(digits ?? 1) : 1);
    factor *= unit.factor ** exponent;
    for (const [base, power] of Object.entries(unit.dimensions)) {
      dimensions[base] = (dimensions[base] ?? 0) + power * exponent;
    }
  }
  return { factor, dimensions };
}
