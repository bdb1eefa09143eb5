import type { JsonSchema } from "../format/index.js";
import type { NormalRequest, Toolbox } from "./normalize/request.js";
import type { Media, Part } from "./normalize/turn.js";
import { fitsStrictMode } from "./schemas.js";

export interface SchemaFormat {
  name: string;
  schema: JsonSchema;
  strict: boolean;
}

export function schemaFormatOf(request: NormalRequest, toolbox: Toolbox, taskType: string): SchemaFormat | undefined {
  const schema = request.checkedOutputSchema(toolbox);
  if (!schema) return undefined;
  if (schema.type === "object") {
    return { name: taskType.replace(/[^\w-]/g, "_").slice(0, 64), schema, strict: fitsStrictMode(schema) };
  }
  request.unsupported("outputSchema", 'an output schema whose type is not "object"');
  return undefined;
}

export type CacheMark = { prompt_cache_breakpoint?: { mode: "explicit" } };

/** Older models cache by themselves, and their parts come here unmarked. */
export const cacheMarkOf = ({ endsCache }: Part, { rules }: NormalRequest): CacheMark =>
  endsCache && rules.takesCacheMarks ? { prompt_cache_breakpoint: { mode: "explicit" } } : {};

/** OpenAI refuses a file's data without a name. */
export const filenameOf = ({ filename, source }: Media): string =>
  filename ?? `document.${source.mimeType === "text/plain" ? "txt" : source.mimeType?.split(/[/.+]/).at(-1)}`;
