import type { JsonSchema, VariableSpec } from "../../../format/index.js";
import { compact, unlessEmpty } from "../../../runtime/objects.js";
import { isRecord, own, type Values } from "../../../runtime/values.js";
import { nearest, quote } from "../../../support/wording.js";
import type { DataDocument } from "../../data/yaml.js";
import { dotpromptDiffers } from "../../diagnostics/catalogue/dotprompt.js";
import { fieldInvalid } from "../../diagnostics/catalogue/manifests.js";
import type { Report } from "../../diagnostics/finding.js";
import type { Place } from "../../diagnostics/place.js";
import { credentialsIn } from "../credentials.js";
import { isUnnamed, readVariables } from "./input.js";
import { readSchema } from "./picoschema.js";
import type { NamedSchemas } from "./schema-files.js";
import { credentialLeftOut, isCredential, readSettings } from "./settings.js";

/* dotprompt's front matter, as the fields of one of our prompts. */

type FrontMatter = DataDocument<Values>;

const APPLIED = ["model", "config", "input", "output", "tools", "maxTurns", "toolChoice", "ext"];
/** They steer Genkit's own loop, or define what a Tool manifest does here. */
const NOT_APPLIED = ["toolDefs", "returnToolRequests", "use", "resources"];
const IN_BOTH = ["name", "variant", "version", "description", "metadata"];
/** dotprompt ignores a field that it does not know, so a file can have these of ours and still work there. */
const BORROWED = ["tests", "validators", "evals", "tested_models"];

const isExtension = (key: string): boolean => key.includes(".");

export const isDotpromptField = (key: string): boolean =>
  APPLIED.includes(key) || NOT_APPLIED.includes(key) || isExtension(key);
export const isSharedField = (key: string): boolean => IN_BOTH.includes(key);

function mappingAt({ value, place }: FrontMatter, key: string, report: Report): FrontMatter {
  const held = value[key] ?? {};
  if (isRecord(held)) return { value: held, place: place.at(key) };
  const advice = "Write its fields below it, indented, as name: value.";
  report(fieldInvalid(place.at(key), { field: key, problem: "must be a mapping", advice }));
  return { value: {}, place: place.at(key) };
}

/** The fields that nothing reads. Each draws a warning. */
function strayFields({ value, place }: FrontMatter, known: string[], report: Report): Values | undefined {
  const stray = Object.entries(value).filter(([key]) => !known.includes(key) && !isExtension(key));
  for (const [key] of stray) {
    if (isCredential(key)) {
      report(credentialLeftOut(key, place));
      continue;
    }
    const near = nearest(key, known);
    const problem = `The field ${quote(key)} has no effect here, and is kept as metadata.`;
    let advice = near ? `Did you mean ${quote(near)}?` : `Remove it, or use one of ${known.join(", ")}.`;
    if (NOT_APPLIED.includes(key)) advice = "Do this in the code that calls the model.";
    if (key === "toolDefs") advice = "Define each tool in a Tool manifest, and list its name under tools.";
    report(dotpromptDiffers(place.key(key), { problem, advice }));
  }
  return unlessEmpty(Object.fromEntries(stray.filter(([key]) => !isCredential(key))));
}

/** `acme.review.owner: x` is the field `owner` of the extension `acme.review`. */
function extensionsOf(value: Values): Values | undefined {
  const extensions = new Map(Object.entries(isRecord(value.ext) ? value.ext : {}));
  for (const key of Object.keys(value).filter(isExtension)) {
    const dot = key.lastIndexOf(".");
    const name = key.slice(0, dot);
    extensions.set(name, { ...(extensions.get(name) as Values | undefined), [key.slice(dot + 1)]: value[key] });
  }
  return unlessEmpty(Object.fromEntries(extensions));
}

function outputSchemaOf(
  { value: { schema, format }, place }: FrontMatter,
  schemas: NamedSchemas,
): JsonSchema | undefined {
  const isAsked = format == null || format === (schema ? "json" : "text") || (format === "media" && !schema);
  if (!isAsked) {
    const problem = `The output format ${quote(format)} is kept as metadata. Only a schema shapes the answer, as JSON.`;
    const advice = "Describe the answer in output.schema with format: json, or ask for the format in the prompt.";
    schemas.report(dotpromptDiffers(place.at("format"), { problem, advice }));
  }
  return readSchema(schema, place.at("schema"), schemas);
}

function modelOf({ value: { model }, place }: FrontMatter, report: Report): string | undefined {
  if (model == null || typeof model === "string") return model || undefined;
  const advice = "Write it as in model: googleai/gemini-2.5-flash.";
  return void report(fieldInvalid(place.at("model"), { field: "model", problem: "must be one name", advice }));
}

export interface Fields {
  /** Not yet held against the shape of a prompt's spec. */
  spec: Values;
  variables: VariableSpec[];
  /** What `input.schema` describes: named values, one value without a name, or nothing if there is no schema. */
  input: "named" | "unnamed" | "unknown";
  defaults: Values;
  /** What a template reads as `@metadata.prompt`. */
  summary: Values;
  credentials: Place[];
}

export function readFields(frontMatter: FrontMatter, schemas: NamedSchemas): Fields {
  const { report } = schemas;
  const { value } = frontMatter;
  const input = mappingAt(frontMatter, "input", report);
  const output = mappingAt(frontMatter, "output", report);
  const config = mappingAt(frontMatter, "config", report);
  const defaults = mappingAt(input, "default", report).value;
  const written = { value: input.value.schema, place: input.place.at("schema") };
  const inputSchema = readSchema(written.value, written.place, schemas);
  const unnamed = isUnnamed(inputSchema) ? inputSchema : undefined;
  const variables = readVariables(written, inputSchema, defaults, report);
  const { parameters, generation, unsent } = readSettings(
    modelOf(frontMatter, report),
    config.value,
    config.place,
    report,
  );
  const schema = outputSchemaOf(output, schemas);
  const ext = extensionsOf(value);
  const kept = compact({
    ...strayFields(frontMatter, [...APPLIED, ...IN_BOTH, ...BORROWED], report),
    model: value.model ?? undefined,
    config: unsent,
    input: unlessEmpty(compact({ schema: unnamed, ...strayFields(input, ["schema", "default"], report) })),
    output: unlessEmpty(compact({ format: output.value.format, ...strayFields(output, ["schema", "format"], report) })),
    ext,
  });
  const { name, variant, version, description, model, tools } = value;
  const spec = compact({
    ...Object.fromEntries(BORROWED.map((key) => [key, own(value, key)])),
    version,
    description,
    variables,
    parameters,
    generation,
    output_schema: schema,
    allowed_tools: tools,
    tool_policy: unlessEmpty(compact({ tool_choice: value.toolChoice, max_rounds: value.maxTurns })),
    metadata: unlessEmpty(
      compact({ ...mappingAt(frontMatter, "metadata", report).value, dotprompt: unlessEmpty(kept) }),
    ),
  });
  const summary = compact({
    ...{ name, variant, version, description, model, tools, ext },
    config: Object.fromEntries(Object.entries(config.value).filter(([key]) => !isCredential(key))),
    output: value.output ? compact({ ...output.value, schema }) : undefined,
  });
  const credentials = [frontMatter, config].flatMap(({ value: fields, place }) =>
    credentialsIn(Object.fromEntries(Object.entries(fields).filter(([key]) => isCredential(key))), place),
  );
  const shape = unnamed ? "unnamed" : written.value ? "named" : "unknown";
  return { spec, variables: variables ?? [], input: shape, defaults, summary, credentials };
}
