import { AssembledPrompt, type Message } from "../../runtime/assembled-prompt.js";
import { withoutNulls } from "../../runtime/settings.js";
import type { Place } from "../diagnostics/place.js";
import { emitOverrideParameters, emitParameters, emitToolPolicy } from "../emit/parameters.js";
import type { LinkedPrompt } from "../link/index.js";
import { isMessage, type LinkedEntry } from "../link/linked.js";

/** A prompt as an adapter would get it, as far as that is known without values. */
export interface Outline {
  /** It has the real settings. Its messages have only their roles, and its tools only their names. */
  prompt: AssembledPrompt;
  /** Where a path in an adapter's report stands in the sources. */
  placeOf(path: string): Place;
}

const USER_TURN: Message = { role: "user", content: "…" };

/** A tool's result needs its call, which only values can give, so it stands as the user's turn that it is sent in. */
const standIn = (entry: LinkedEntry): Message =>
  isMessage(entry) && entry.role !== "tool" ? { ...USER_TURN, role: entry.role } : USER_TURN;

/** `key` is the override's, if one applies. */
export function outlineOf(linked: LinkedPrompt, key: string | undefined): Outline {
  const { name, namePlace, spec, place } = linked.source;
  const override = key === undefined ? undefined : linked.overrides.get(key);
  const entries = override?.entries ?? linked.entries;
  const changed = override?.declared?.spec.parameters;
  const base = emitParameters(spec.parameters);
  const change = emitOverrideParameters(changed, { ...spec.parameters, ...spec.generation });
  const changes = { ...change.parameters, ...change.added };
  const toolPolicy = emitToolPolicy(spec.tool_policy);
  const allowedTools = spec.allowed_tools ?? [];
  const messages = entries.map(standIn);
  // The caller's input may still follow an assistant's example.
  if (messages.at(-1)?.role !== "system" || messages.length === 1) messages.push(USER_TURN);

  const prompt = new AssembledPrompt(
    {
      taskType: name,
      version: "",
      hash: undefined,
      allowedTools,
      tools: allowedTools.map((tool) => ({ name: tool, description: "" })),
      toolPolicy: toolPolicy.added ?? toolPolicy.policy,
      parameters: withoutNulls({ ...base.parameters, ...base.added, ...changes }),
      generation: spec.generation && withoutNulls({ ...spec.generation, ...changes }),
      validators: [],
      media: undefined,
      outputSchema: spec.output_schema,
      override: key,
    },
    "",
    messages,
  );

  function placeOf(path: string): Place {
    const [field = "", setting = ""] = path.split(/[.[\]]/);
    if (field === "messages") return entries[Number(setting)]?.place ?? namePlace;
    if (field === "toolPolicy") return place.at("tool_policy", setting);
    if (field === "outputSchema") return place.key("output_schema");
    if (field === "allowedTools") return place.key("allowed_tools");
    const declared = override?.declared;
    if (!declared || !changed || !(setting in changed)) return place.key(field, setting);
    return (declared.variant?.place ?? declared.place).key("parameters", setting);
  }
  return { prompt, placeOf };
}
