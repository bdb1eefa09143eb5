import type { JsonSchema } from "../../../format/index.js";
import type { Path } from "../../diagnostics/place.js";
import type { PromptSource, ToolSource } from "../../formats/entries.js";

export type SchemaHolder = PromptSource | ToolSource;

/** `path` leads from the entry's spec to the schema. */
type Change = (schema: JsonSchema, path: Path) => JsonSchema | undefined;

/** An entry with each of its schemas changed. */
export function mapEntrySchemas<Holder extends SchemaHolder>(holder: Holder, change: Change): Holder {
  const entry: SchemaHolder = holder;
  if (entry.kind === "tool") {
    const { input_schema: schema } = entry.spec;
    return schema ? { ...holder, spec: { ...entry.spec, input_schema: change(schema, ["input_schema"]) } } : holder;
  }
  const spec = { ...entry.spec };
  if (spec.output_schema) spec.output_schema = change(spec.output_schema, ["output_schema"]);
  spec.variables &&= spec.variables.map((variable, index) =>
    variable.schema ? { ...variable, schema: change(variable.schema, ["variables", index, "schema"]) } : variable,
  );
  return { ...holder, spec };
}

/** For saving: a schema that is still what a reference in `old` gave goes back to being that reference. */
export function withReferences(prompt: PromptSource, { inlinedSchemas = [] }: PromptSource): PromptSource {
  return mapEntrySchemas(prompt, (schema, path) => {
    const same = inlinedSchemas.filter((inlined) => JSON.stringify(inlined.schema) === JSON.stringify(schema));
    return (same.find((inlined) => `${inlined.path}` === `${path}`) ?? same[0])?.written ?? schema;
  });
}
