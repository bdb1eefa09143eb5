import type { Pack, PackEntry, PackMessage, PackPart, PackTemplate, Placeholder } from "../format/index.js";
import { extensionOf } from "../runtime/pack.js";
import { own } from "../runtime/values.js";
import { inlineFragments } from "../template/pack/fragments.js";
import { parsePack } from "../template/pack/parse.js";
import type { TemplateNode } from "../template/tree.js";

export type Turn = Placeholder | (Omit<PackMessage, "content"> & { parts: PackPart[] });

/** A prompt's messages as templates, with the system template in its place. */
export function conversationOf(system: string, entries: PackEntry[] = [{ role: "system" }]): Turn[] {
  return entries.map((entry) => {
    if ("placeholder" in entry) return entry;
    const { content = system, ...message } = entry;
    return { ...message, parts: Array.isArray(content) ? content : [{ type: "text", text: content }] };
  });
}

/** The conversation of any compiler's prompt, under the override with this key or under none. */
export function conversationIn(pack: Pack, taskType: string, key?: string): Turn[] {
  const prompt = own(pack.prompts, taskType);
  const extension = own(extensionOf(pack)?.prompts, taskType);
  const override = key === undefined ? undefined : own(prompt?.model_overrides, key);
  const system = [
    override?.system_template_prefix,
    override?.system_template ?? prompt?.system_template,
    override?.system_template_suffix,
  ].join("");
  const entries = (key !== undefined && own(extension?.overrides, key)?.messages) || extension?.messages;
  return conversationOf(withFragments(system, pack), entries);
}

/** A prompt whose fragments form a cycle cannot render, but its own text can still be read and compared. */
function withFragments(template: string, { fragments }: Pack): string {
  try {
    return inlineFragments(template, fragments);
  } catch {
    return template;
  }
}

/** A template's text, with that of each file that it reads below the file's name. */
export function sourceOf(template: PackTemplate): string {
  if (typeof template === "string") return template;
  return [template.source, ...Object.entries(template.files ?? {}).map(([name, text]) => `[${name}]\n${text}`)].join(
    "\n",
  );
}

/** Each text template of a prompt, under each override and under none. */
export const templatesIn = (pack: Pack, taskType: string): PackTemplate[] =>
  [undefined, ...Object.keys(own(pack.prompts, taskType)?.model_overrides ?? {})]
    .flatMap((key) => conversationIn(pack, taskType, key))
    .flatMap((turn) => ("parts" in turn ? turn.parts.flatMap(({ text }) => text ?? []) : []));

/** A template of any pack. One that our runtime would refuse can still be measured and compared, as a foreign one is. */
export function treeOf(template: string): TemplateNode[] {
  try {
    return parsePack(template, "promptpack");
  } catch {
    return parsePack(template, "other");
  }
}

/** The tree of each text template of a prompt, other than those in a dialect. */
export function treesIn(pack: Pack, taskType: string): TemplateNode[][] {
  const isOwn = own(extensionOf(pack)?.prompts, taskType) !== undefined;
  const templates = templatesIn(pack, taskType).filter((template) => typeof template === "string");
  return templates.map((template) => (isOwn ? treeOf(template) : parsePack(template, "other")));
}
