import { readFileSync } from "node:fs";
import Handlebars from "handlebars";
import { installed } from "../installation.js";

const compiled = new Map<string, Handlebars.TemplateDelegate>();

/**
 * Fills a template of templates/. Handlebars escapes for HTML, so that is on for `.html` alone: text for
 * code or Markdown is escaped by its caller.
 */
export function render(template: string, context: object): string {
  const fill =
    compiled.get(template) ??
    Handlebars.compile(readFileSync(installed("templates", `${template}.hbs`), "utf8"), {
      noEscape: !template.endsWith(".html"),
    });
  compiled.set(template, fill);
  return fill(context);
}

/** Text from a guide, as one line of Markdown that means only itself. */
export function markdownText(text: string): string {
  return text
    .replace(/\s+/g, " ")
    .replace(/[\\`*_[\]<>|&~]/g, "\\$&")
    .trim();
}
