/**
 * Our own words for R4's invariants on narrative and contained resources. Every guard has these, so they
 * are short, and they say what to do.
 */
export const WORDING: Readonly<Record<string, string>> = {
  "dom-2": "A contained resource cannot contain resources. Move them to its container.",
  "dom-3": "A contained resource needs a reference to it, or to its container.",
  "dom-4": "A contained resource cannot have meta.versionId or meta.lastUpdated.",
  "dom-5": "A contained resource cannot have meta.security.",
  "dom-6": "A resource should have a narrative. Add text.",
  "ref-1": "Expected the id of a contained resource.",
  "txt-1": "Expected an XHTML div with only the elements and attributes that FHIR allows.",
  "txt-2": "A narrative cannot be empty. Add text or an image.",
};
