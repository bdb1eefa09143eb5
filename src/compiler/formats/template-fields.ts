import type { Place } from "../diagnostics/place.js";
import type { PromptSource } from "./entries.js";

const OVERRIDE_FIELDS = ["system_template_prefix", "system_template", "system_template_suffix"] as const;

/** Visits each field of a prompt that may hold a template, but for those of its sections. */
export function eachTemplateField(prompt: PromptSource, visit: (value: unknown, place: Place) => void): void {
  const { spec, place, body } = prompt;
  visit(spec.system_template, body ?? place.at("system_template"));
  for (const [index, message] of (spec.messages ?? []).entries()) {
    if ("placeholder" in message) continue;
    const at = place.at("messages", index, "content");
    if (typeof message.content === "string") visit(message.content, at);
    else
      for (const [part, { text, media }] of message.content.entries()) {
        visit(text, at.at(part, "text"));
        for (const field of ["url", "base64"] as const) visit(media?.[field], at.at(part, "media", field));
      }
  }
  for (const [index, example] of (spec.examples ?? []).entries())
    for (const field of ["input", "output"] as const) visit(example[field], place.at("examples", index, field));
  for (const [model, override] of Object.entries(spec.model_overrides ?? {}))
    for (const field of OVERRIDE_FIELDS) visit(override[field], place.at("model_overrides", model, field));
}
