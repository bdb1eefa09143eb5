import type { Pack, PackEntry } from "../../format/index.js";
import { messageOf } from "../../runtime/error.js";
import { extensionOf } from "../../runtime/pack.js";
import { own } from "../../runtime/values.js";
import { inlineFragments } from "../../template/pack/fragments.js";
import { parsePack } from "../../template/pack/parse.js";
import { tagInvalid } from "../diagnostics/catalogue/templates.js";
import type { Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import type { Template } from "../link/context.js";

/** A template in a dialect is no string, and is left out. */
const templateAt = (text: unknown, place: Place): Template[] => (typeof text === "string" ? [{ text, place }] : []);

function messageTemplates(entries: PackEntry[] | undefined, list: Place): Template[] {
  return (entries ?? []).flatMap((entry, index) => {
    const content = "placeholder" in entry ? undefined : entry.content;
    const place = list.at(index, "content");
    if (!Array.isArray(content)) return templateAt(content, place);
    return content.flatMap(({ text, media }, part) => [
      ...templateAt(text, place.at(part, "text")),
      ...templateAt(media?.url, place.at(part, "media", "url")),
      ...templateAt(media?.base64, place.at(part, "media", "base64")),
    ]);
  });
}

/** The templates of the prompts that we compiled. In another compiler's, what is no tag is text. */
function ownTemplates(pack: Pack, root: Place): Template[] {
  return Object.entries(extensionOf(pack)?.prompts ?? {}).flatMap(([name, { messages, overrides = {} }]) => {
    const { system_template: base, model_overrides = {} } = own(pack.prompts, name) ?? {};
    const prompt = root.at("prompts", name);
    const extension = root.at("metadata", "x-promptpack", "prompts", name);
    return [
      ...templateAt(base, prompt.at("system_template")),
      // A render joins these three before it reads them.
      ...Object.entries(model_overrides).map(([key, override]) => ({
        text: [override.system_template_prefix, override.system_template ?? base, override.system_template_suffix].join(
          "",
        ),
        place: prompt.key("model_overrides", key),
      })),
      ...messageTemplates(messages, extension.at("messages")),
      ...Object.entries(overrides).flatMap(([key, override]) =>
        messageTemplates(override.messages, extension.at("overrides", key, "messages")),
      ),
    ];
  });
}

/** Reports each template that the runtime would refuse on its first use. */
export function checkTags(pack: Pack, root: Place, report: Report): void {
  for (const { text, place } of ownTemplates(pack, root)) {
    try {
      parsePack(inlineFragments(text, pack.fragments), "promptpack");
    } catch (error) {
      const problem = `This template cannot be read: ${messageOf(error)}.`;
      report(tagInvalid(place, { problem, advice: "Change the sources, not the pack, and compile again." }));
    }
  }
}
