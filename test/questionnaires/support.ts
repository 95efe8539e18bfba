export const CORE = "http://hl7.org/fhir/StructureDefinition/";
export const SDC = "http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-";
export const SYSTEM = "http://example.org/codes";
export const UCUM = "http://unitsofmeasure.org";

export const urlOf = (name: string) => `http://example.org/fhir/Questionnaire/${name}`;

export function questionnaire(name: string, item: any[], more: object = {}): any {
  return { resourceType: "Questionnaire", url: urlOf(name), name, status: "active", item, ...more };
}

export function response(name: string, item: any[], more: object = {}): any {
  const items = item.length > 0 && { item };
  return {
    resourceType: "QuestionnaireResponse",
    questionnaire: urlOf(name),
    status: "completed",
    ...items,
    ...more,
  };
}

export const answered = (linkId: string, ...answer: object[]) => ({ linkId, answer });
export const coding = (code: string) => ({ valueCoding: { system: SYSTEM, code } });

/** Extensions by the end of their URL, as `{ minValue: { valueInteger: 1 } }`. */
export function extensions(values: Record<string, object>) {
  const urlFor = (name: string) => (name.startsWith("sdc:") ? SDC + name.slice(4) : CORE + name);
  return { extension: Object.entries(values).map(([name, value]) => ({ url: urlFor(name), ...value })) };
}

export const when = (question: string, operator: string, answer: object) => ({
  enableWhen: [{ question, operator, ...answer }],
});

export const fhirPath = (expression: string, name?: string) => ({
  valueExpression: { language: "text/fhirpath", expression, name },
});

export const intake = questionnaire(
  "Intake",
  [
    { linkId: "smoker", text: "Do you smoke?", type: "boolean", required: true },
    {
      linkId: "packs",
      text: "How many packs a day?",
      type: "integer",
      required: true,
      ...when("smoker", "=", { answerBoolean: true }),
      ...extensions({ minValue: { valueInteger: 1 } }),
    },
    {
      linkId: "pain",
      text: "How bad is the pain?",
      type: "choice",
      answerOption: [{ valueCoding: { system: SYSTEM, code: "mild", display: "Mild" } }, coding("severe")],
    },
    { linkId: "diet", type: "open-choice", answerValueSet: "#diets" },
    {
      linkId: "medication",
      type: "group",
      repeats: true,
      item: [
        { linkId: "drug", type: "string", required: true },
        { linkId: "dose", type: "decimal" },
      ],
    },
    { linkId: "allergy", type: "string", repeats: true, item: [{ linkId: "since", type: "date" }] },
  ],
  {
    contained: [
      {
        resourceType: "ValueSet",
        id: "diets",
        status: "active",
        compose: { include: [{ system: SYSTEM, concept: [{ code: "vegan" }, { code: "kosher" }] }] },
      },
    ],
  },
);
