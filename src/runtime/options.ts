import type { ChatRules, JsonSchema } from "../format/index.js";
import type { OnMissing } from "../template/backends/state.js";
import type { Message } from "./assembled-prompt.js";
import type { Values } from "./values.js";

/**
 * Compiles a template of another language, once, into a function that renders it. With `chat`, that function adds to
 * `messages`, and gives the text of the system message.
 */
export type Dialect = (
  source: string,
  template?: { files?: Record<string, string>; chat?: ChatRules },
) => (values: Values, messages?: Message[]) => string;

/** Compiles a schema, once, into a test that says what is wrong with a value, if anything is. */
export type SchemaChecker = (schema: JsonSchema) => (value: unknown) => string | undefined;

export interface RegistryOptions {
  /** Renderers for Jinja2, f-string and Mustache templates, from `promptpack/dialects`. */
  dialects?: Record<string, Dialect>;
  /** What a missing value does: throw (the default), print nothing, or keep its tag. */
  onMissing?: OnMissing;
  /** Also refuses a name that the prompt does not take, and `null` for a required variable. */
  strict?: boolean;
  /** Holds each value against its variable's `schema`. It takes `checkSchemas` from `promptpack/schemas`. */
  schemas?: SchemaChecker;
}
