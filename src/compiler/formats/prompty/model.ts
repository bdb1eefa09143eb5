import { compact, unlessEmpty } from "../../../runtime/objects.js";
import { isRecord, own, type Values } from "../../../runtime/values.js";
import { quote } from "../../../support/wording.js";
import { promptyDiffers } from "../../diagnostics/catalogue/dialects.js";
import type { Place } from "../../diagnostics/place.js";
import type { Draft } from "./draft.js";
import { invalid } from "./properties.js";

/** Our name for each option of Prompty 2, and for each parameter of Prompty 1. */
const SETTINGS: Record<string, string> = {
  temperature: "temperature",
  seed: "seed",
  maxOutputTokens: "max_tokens",
  max_tokens: "max_tokens",
  max_completion_tokens: "max_tokens",
  topP: "top_p",
  top_p: "top_p",
  topK: "top_k",
  top_k: "top_k",
  frequencyPenalty: "frequency_penalty",
  frequency_penalty: "frequency_penalty",
  presencePenalty: "presence_penalty",
  presence_penalty: "presence_penalty",
  stopSequences: "stop",
  stop: "stop",
};

const EFFORTS: unknown[] = ["none", "low", "medium", "high"];
const CHAT_APIS: unknown[] = ["chat", "responses", "agent"];

/** Azure, Foundry and the rest take OpenAI's requests. */
const providerOf = ({ provider }: Values): string => (provider === "anthropic" ? provider : "openai");

function readOption(key: string, value: unknown, place: Place, provider: string, draft: Draft): void {
  const setting = own(SETTINGS, key);
  const pass = (name: string, given: unknown): void =>
    draft.set(["parameters", "provider_options", provider, name], given, place);
  const schema = key === "response_format" ? own(own(value, "json_schema"), "schema") : undefined;
  const toolName = own(own(value, "function"), "name");
  if (setting) draft.set(["parameters", setting], value, place);
  else if (key === "additionalProperties") readOptions(value, place, provider, draft);
  else if (schema) draft.set(["output_schema"], schema, place.at("json_schema", "schema"));
  else if (key === "tool_choice") draft.set(["tool_policy", key], toolName ? { name: toolName } : value, place);
  else if (/^reasoning(?:E|_e)ffort$/.test(key)) {
    if (EFFORTS.includes(value)) draft.set(["parameters", "reasoning"], value, place);
    else pass("reasoning_effort", value);
  } else if (key === "allowMultipleToolCalls" && provider === "openai") pass("parallel_tool_calls", value);
  else if (key === "allowMultipleToolCalls") {
    if (value === false) pass("tool_choice", { type: "auto", disable_parallel_tool_use: true });
  }
  // Whether to stream is the caller's choice, and changes what its SDK returns.
  else if (key === "stream" || key === "stream_options") draft.set(["metadata", key], value, place);
  else if (key !== "tools") pass(key, value);
}

function readOptions(options: unknown, place: Place, provider: string, draft: Draft): void {
  if (options != null && !isRecord(options)) draft.report(invalid(place, "must be a mapping", "Write name: value."));
  for (const [key, value] of Object.entries(isRecord(options) ? options : {}))
    readOption(key, value, place.at(key), provider, draft);
}

const MODEL_FIELDS = [
  "id",
  "provider",
  "api",
  "apiType",
  "configuration",
  "connection",
  "options",
  "parameters",
  "response",
];

/** Writes the settings. Which model to call is the caller's choice, so its name is only kept as metadata. */
export function readModel({ model: given }: Values, draft: Draft): void {
  const place = draft.root.at("model");
  const model = typeof given === "string" ? { id: given } : (given ?? {});
  if (!isRecord(model)) {
    draft.report(invalid(place, "must be a name or a mapping", "Write model: gpt-4o."));
    return;
  }
  for (const key of Object.keys(model).filter((field) => !MODEL_FIELDS.includes(field))) {
    const problem = `A model has no field ${quote(key)}, so it is left out.`;
    draft.report(promptyDiffers(place.key(key), { problem, advice: "Settings go under options, or parameters." }));
  }
  const apiField = model.api === undefined ? "apiType" : "api";
  const api = model[apiField];
  if (api != null && !CHAT_APIS.includes(api)) {
    const problem = `A pack holds chat prompts, so this one for the ${quote(api)} API is built as messages.`;
    draft.report(promptyDiffers(place.at(apiField), { problem, advice: "Send the text of its message to that API." }));
  }
  const provider = model.provider ?? own(model.configuration, "type");
  draft.set(["metadata", "model"], unlessEmpty(compact({ id: model.id, provider, api })), place);
  for (const field of ["parameters", "options"]) readOptions(model[field], place.at(field), providerOf(model), draft);
}
