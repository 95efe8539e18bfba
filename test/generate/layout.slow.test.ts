import { format } from "prettier";
import { describe, expect, it, vi } from "vitest";
import { Formatter } from "../../generator/emit/formatter.js";
import { layOut } from "../../generator/emit/layout/declarations.js";
import { generate } from "../../generator/index.js";
import { folderWith } from "../support/project.js";
import { hasShared, shared } from "../support/shared.js";

describe.skipIf(!hasShared)("the layout of a whole guide", () => {
  it.each(["published/hl7.fhir.us.davinci-dtr-2.0.1.tgz", "national/uk-core/guide"])(
    "is prettier's for %s, and leaves it little",
    async (guide) => {
      const formatted = vi.spyOn(Formatter.prototype, "format");
      await generate({
        ...{
          cwd: folderWith(),
          sources: [shared("guides", guide)],
          offline: true,
          build: false,
          check: true,
        },
        packagesDirs: [shared("guides/published"), shared("guides/national/packages")],
      });
      const statements = new Set(formatted.mock.calls.map(([text]) => text));
      formatted.mockRestore();

      let [regular, irregular] = [0, 0];
      for (const text of statements) {
        const laidOut = layOut(text);
        if (laidOut === undefined) {
          irregular += text.length;
          continue;
        }
        regular += text.length;
        expect(laidOut).toBe((await format(text, { parser: "babel-ts", printWidth: 110 })).trimEnd());
      }
      expect(irregular).toBeLessThan(regular / 10);
    },
  );
});
