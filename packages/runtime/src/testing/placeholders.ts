const MOMENT = "2020-01-01T12:00:00Z";

const PLACEHOLDERS: Readonly<Record<string, readonly unknown[]>> = {
  boolean: [true, false],
  integer: [1],
  decimal: [1],
  positiveInt: [1],
  unsignedInt: [1],
  integer64: ["1"],
  date: ["2020-01-01"],
  dateTime: [MOMENT],
  instant: [MOMENT],
  time: ["12:00:00"],
  uri: ["http://example.org/example"],
  url: ["http://example.org/example"],
  canonical: ["http://example.org/example"],
  // 2.999 is the arc that is set aside for examples.
  oid: ["urn:oid:2.999"],
  base64Binary: ["ZXhhbXBsZQ=="],
  xhtml: ['<div xmlns="http://www.w3.org/1999/xhtml">example</div>'],
};

/** Values of a primitive type that nobody will take for real data. */
export function placeholdersOf(type: string): readonly unknown[] {
  return (Object.hasOwn(PLACEHOLDERS, type) ? PLACEHOLDERS[type] : undefined) ?? ["example"];
}

export function numberedUuid(number: number): string {
  return `urn:uuid:00000000-0000-4000-8000-${String(number).padStart(12, "0")}`;
}
