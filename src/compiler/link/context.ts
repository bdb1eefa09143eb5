import type { DialectName } from "../../dialects/template.js";
import type { VariableSpec } from "../../format/index.js";
import type { Values } from "../../runtime/values.js";
import type { SyntaxName } from "../../template/source/syntaxes.js";
import type { Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import type { Library } from "../project/sources.js";

/** A template's text, and where it stands. */
export interface Template {
  text: string;
  place: Place;
  /** Its language, unless that is our own. */
  format?: DialectName | "none";
  syntax?: SyntaxName;
}

/** As `env`, it drops every environment block. No block can name it, because it holds a space. */
export const NO_ENVIRONMENT = "no environment";

/** What the build gives each prompt. */
export interface LinkContext {
  library: Library;
  env: string | undefined;
  /** The values that are fixed at build time. */
  vars: Values;
  report: Report;
}

export type Declared = ReadonlyMap<string, { spec: VariableSpec; place: Place }>;
