import { Dotprompt } from "dotprompt";
import { compile } from "../../src/compiler/index.js";
import { open, tempProject } from "./project.js";

export const AS_DOTPROMPT = 'export default { id: "p", formats: { "**/*.prompt": "dotprompt" } };';

/** Builds these files of a `prompts` folder. */
export async function build(prompts, config) {
  const files = Object.fromEntries(Object.entries(prompts).map(([name, text]) => [`prompts/${name}`, text]));
  const cwd = tempProject(config ? { ...files, "promptpack.config.mjs": config } : files);
  const { pack, diagnostics } = await compile({ cwd });
  return { pack, diagnostics, codes: diagnostics.map(({ code }) => code), registry: pack && open(pack) };
}

const roleOf = (role) => (role === "model" ? "assistant" : role);

/** dotprompt's messages in our shape. */
export const fromDotprompt = (messages) =>
  messages.map(({ role, content }) => ({
    role: roleOf(role),
    content:
      content.length === 1 && content[0].text !== undefined
        ? content[0].text
        : content.map(({ text, media, metadata }) => {
            if (!media) return metadata ? { type: "pending" } : { type: "text", text };
            const type = media.contentType ?? "image/*";
            return { type: type.split("/")[0], media: { url: media.url, mime_type: type } };
          }),
  }));

/** dotprompt's `data` as our values. */
export const valuesOf = ({ input, context = {}, messages }) => ({
  ...input,
  ...Object.fromEntries(Object.entries(context).map(([name, value]) => [`@${name}`, value])),
  ...(messages && { history: fromDotprompt(messages) }),
});

/** The messages that the dotprompt package gives. A message of blank space has no parts there, and is left out. */
export async function oracle(source, data, partials, helpers) {
  const { messages } = await new Dotprompt({ partials, helpers }).render(source, data);
  return fromDotprompt(messages.filter(({ content }) => content.length > 0));
}
