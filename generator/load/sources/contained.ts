// A profile may contain the profiles and value sets that it alone uses. They go by `container#id`.
import { isObject, textOf, valuesAt } from "../../common/json.js";
import { memoize } from "../../common/lazy.js";
import type { Definition, DefinitionKind } from "../library.js";

const allIn = memoize(({ resource, ...place }: Definition<DefinitionKind>) =>
  valuesAt(resource, "contained")
    .filter(isObject)
    .flatMap((inner) => {
      const id = textOf(inner.id);
      return id
        ? [
            {
              ...place,
              resource: { ...inner, resourceType: inner.resourceType, url: `${resource.url}#${id}` },
            },
          ]
        : [];
    }),
);

export function containedIn<Kind extends DefinitionKind>(
  container: Definition<DefinitionKind>,
  kind: Kind,
): Definition<Kind>[] {
  return allIn(container).filter(({ resource }) => resource.resourceType === kind) as Definition<Kind>[];
}
