/** What a resource has in common with its copies, so that a reference can mean one that has no id. */
export interface Identity {
  /** The `urn:uuid:` that it goes by, once something has needed one. */
  url?: string;
  /** The identity of the resource from which a builder made this one. */
  earlier?: Identity;
}

export const identities: WeakMap<object, Identity> = /* @__PURE__ */ new WeakMap();

export function identityOf(resource: object): Identity {
  if (!identities.has(resource)) identities.set(resource, {});
  return identities.get(resource) as Identity;
}

/** The `urn:uuid:` of a resource. It is the same at each call. */
export function urnOf(resource: object): string {
  return (identityOf(resource).url ??= newUrn());
}

/** A random UUID as a URN. Browsers offer `crypto.randomUUID` on secure pages only, so it is not used. */
export function newUrn(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(32));
  let next = 0;
  return "urn:uuid:xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx".replace(/[xy]/g, (place) => {
    const byte = bytes[next++] as number;
    return (place === "x" ? byte % 16 : 8 + (byte % 4)).toString(16);
  });
}
