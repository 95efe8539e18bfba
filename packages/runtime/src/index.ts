export { absentReason, MissingDataError } from "./absence.js";
export type { BuilderOptions } from "./builder/root.js";
export type { BuilderFrom, Editing, Loose, Relaxed } from "./builder/types.js";
export { composeBundle } from "./bundle/compose.js";
export type * from "./fhir-types.js";
export { defineValidate, type PackageValidateOptions, type Validate } from "./guards/package-validate.js";
export { ValidationError } from "./issue.js";
export type { Issue, IssueCode, Severity, ValidateOptions, ValidationResult } from "./issue.js";
export { toOperationOutcome } from "./outcome.js";
export type { BuildableProfile, Profile, ProfileGuard } from "./profile.js";
export { questionnaireGuard, type QuestionnaireGuardOptions } from "./questionnaires/guard.js";
export { entriesOf, invalidEntriesOf, referenceTo, resolverFor } from "./references.js";
export type { ReferenceOptions, ReferenceTo } from "./references.js";
export type { SliceAccess, SliceInItem } from "./slice-access.js";
export { pathSegments } from "./standard-schema.js";
export type { StandardResult, StandardSchema } from "./standard-schema.js";
export type { AsyncMemberOf } from "./terminology/answers.js";
export type { TerminologyError } from "./terminology/server.js";
export { defineValidateAsync } from "./terminology/validate-async.js";
export type { AsyncValidateOptions, ValidateAsync } from "./terminology/validate-async.js";
export { terminologyHook, type TerminologyHookOptions } from "./terminology/validate-code.js";
export type {
  Absence,
  AbsentReason,
  Build,
  Codings,
  Guard,
  Including,
  Inherited,
  Leading,
  MissingRequired,
  Narrowed,
  Nested,
  NonEmpty,
  Preset,
  To,
} from "./types.js";
