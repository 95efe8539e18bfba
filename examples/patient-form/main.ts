// Run it with `npx vite examples/patient-form`. `vite build` and `vite preview` serve it under the policy.
import type { Issue } from "@igsmith/runtime";
import { ILCorePatient } from "@il-core/models/ILCorePatient";
import { draftOf, fieldOf, FIELDS, FUNDS, GENDERS, type Field } from "./patient.js";

function find<Found extends Element = HTMLElement>(selector: string): Found {
  const element = document.querySelector<Found>(selector);
  if (!element) throw new Error(`The page has no ${selector}.`);
  return element;
}

const control = (field: Field) => find<HTMLInputElement | HTMLSelectElement>(`#${field}`);
const wording = ({ code, message }: Issue) => (code === "required" ? "Required." : message);

/** A field shows its issues only once it has been left, or the form has been sent. */
const visited = new Set<string>();
let isSent = false;

function render(): void {
  const patient = draftOf((field) => control(field).value.trim() || undefined);
  const { valid, issues } = ILCorePatient.validate(patient);
  const errors = issues.filter(({ severity }) => severity === "error");

  for (const field of FIELDS) {
    const shown = isSent || visited.has(field) ? errors.filter((issue) => fieldOf(issue) === field) : [];
    control(field).setAttribute("aria-invalid", String(shown.length > 0));
    find(`#${field}-issues`).textContent = shown.map(wording).join("\n");
  }

  const elsewhere = errors.filter((issue) => !fieldOf(issue)).map(({ message }) => message);
  const verdict = valid ? "A valid IL Core Patient." : `${errors.length} to correct.`;
  find("#status").textContent = isSent ? [verdict, ...elsewhere].join("\n") : "";
  find("#status").classList.toggle("valid", valid);
  find("#resource").textContent = JSON.stringify(patient, undefined, 2);
}

control("gender").append(...GENDERS.map(({ code, display }) => new Option(display, code)));
control("hmo").append(...FUNDS.map(({ code, display }) => new Option(display, code)));

const form = find("form");
form.addEventListener("input", render);
form.addEventListener("focusout", ({ target, relatedTarget }) => {
  // A message that appears now would move the button from under the pointer. Sending shows it anyway.
  if (relatedTarget instanceof HTMLButtonElement || !(target instanceof Element)) return;
  visited.add(target.id);
  render();
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  isSent = true;
  render();
  document.querySelector<HTMLElement>('[aria-invalid="true"]')?.focus();
});
render();
