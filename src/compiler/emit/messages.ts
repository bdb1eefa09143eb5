import type { PackEntry, PackPart, PackTemplate, PromptExtension } from "../../format/index.js";
import { compact } from "../../runtime/objects.js";
import { NOTHING } from "../../template/pack/print.js";
import { isMessage, isSystemTemplate, type LinkedEntry, type LinkedPart, type LinkedTemplate } from "../link/linked.js";
import { printTemplate } from "./template.js";

/** The public format needs a `system_template`. Our runtime never reads this one. */
const STAND_IN = 'This prompt needs the promptpack runtime. Its messages are in metadata["x-promptpack"].';

const emitTemplate = (template: LinkedTemplate): PackTemplate =>
  Array.isArray(template) ? printTemplate(template) : template;

const emitPart = (part: LinkedPart): PackPart =>
  "text" in part
    ? { type: part.type, text: emitTemplate(part.text) }
    : { type: part.type, media: { ...part.media, [part.source]: printTemplate(part.template) } };

export interface EmittedMessages {
  system: string;
  messages: PackEntry[];
}

export function emitMessages(entries: LinkedEntry[]): EmittedMessages {
  const system = entries.find(isSystemTemplate);
  const messages = entries.map((entry): PackEntry => {
    if (!isMessage(entry)) {
      const { placeholder, optional, before_user } = entry;
      return compact({ placeholder, optional: optional || undefined, before_user });
    }
    const { role, content, name, metadata, source_role, at, verbatim } = entry;
    const emitted =
      entry === system ? undefined : "parts" in content ? content.parts.map(emitPart) : emitTemplate(content);
    return compact({ role, content: emitted, name, metadata, source_role, at, verbatim });
  });
  return { system: system ? printTemplate(system.content) || NOTHING : STAND_IN, messages };
}

/** Whether `system_template` says all that there is to say. */
export const isLoneTemplate = ({ messages }: EmittedMessages): boolean =>
  JSON.stringify(messages) === '[{"role":"system"}]';

/** An emitted prompt's messages and placeholders, with those of its overrides. */
export const entriesOf = (extension: PromptExtension | undefined): PackEntry[] =>
  [extension, ...Object.values(extension?.overrides ?? {})].flatMap((holder) => holder?.messages ?? []);
