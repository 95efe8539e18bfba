// The links and images of a narrative: https://hl7.org/fhir/R4/narrative.html#id. txt-1 refuses script URLs.
import { containerOf, type Place } from "../place.js";
import { isBase64 } from "../primitives.js";
import type { Run } from "../run.js";

const RULE = "narrative-link";
const ATTRIBUTE = /\s([\w:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
const ANCHOR = /\s(?:id|name)\s*=\s*(?:"([^"<]*)"|'([^'<]*)')/g;
/** The HL7 validator takes letters of any script. An entity is taken for a character that is allowed. */
const NOT_IN_URL = /[^\p{Alphabetic}\p{Nd};?:@&=+$.,/%_~#[\]!'()*|-]/u;
const DATA = /^data:([^,]*),([^,]+)$/;

/** The ids in a resource and in all that it holds, with the anchors of their narratives. */
function anchorsIn(run: Run, { resource }: Place): ReadonlySet<unknown> {
  const known = run.memo<unknown, Set<unknown>>(anchorsIn);
  let anchors = known.get(resource);
  if (anchors) return anchors;
  known.set(resource, (anchors = new Set()));
  const nodes = new Set<object>(resource && [resource]);
  for (const node of nodes) {
    for (const [key, value] of Object.entries(node) as [string, unknown][]) {
      if (typeof value === "object" && value !== null) nodes.add(value);
      else if (key === "id") anchors.add(value);
      else if (key === "div" && typeof value === "string")
        for (const [, double, single] of value.matchAll(ANCHOR)) anchors.add(double ?? single);
    }
  }
  return anchors;
}

/** A link may also lead to another entry of its Bundle. Of a narrative that is checked alone, nothing is known. */
function hasTarget(run: Run, id: string, isLink: boolean): boolean {
  for (
    let place: Place | undefined = containerOf(run.place);
    place;
    place = isLink ? place.parent : undefined
  )
    if (!place.resource || anchorsIn(run, place).has(id)) return true;
  return false;
}

function faultOf(url: string, isLink: boolean): string | undefined {
  if (url === "") return "is empty";
  if (url.startsWith("data:")) {
    const [, type = "", content] = DATA.exec(url) ?? [];
    return content && (!type.endsWith(";base64") || isBase64(content)) ? undefined : "has malformed data";
  }
  if (NOT_IN_URL.test(url)) return "has a character that must be escaped in a URL, such as a space";
  if (isLink && /^(?:urn|cid):/.test(url)) return "starts with urn: or cid:, which no browser can follow";
  return undefined;
}

/** `tag` is the start tag of an `a` or an `img`. */
export function checkLink(run: Run, tag: string, isLink: boolean): void {
  const subject = isLink ? "The href of a link" : "The src of an image";
  for (const [, name, double, single = ""] of tag.matchAll(ATTRIBUTE)) {
    if (name !== (isLink ? "href" : "src")) continue;
    const url = double ?? single;
    const fault = faultOf(url, isLink);
    if (fault) run.error("value", RULE, `${subject} ${fault}.`, "div");
    else if (url[0] === "#" && !(isLink && url === "#") && !hasTarget(run, url.slice(1), isLink)) {
      // The HL7 validator refuses both, but published examples of R4, US Core and PAS have such links.
      run[isLink ? "warn" : "error"](
        "not-found",
        RULE,
        `${subject} names an id or anchor that the resource does not have.`,
        "div",
      );
    }
  }
}
