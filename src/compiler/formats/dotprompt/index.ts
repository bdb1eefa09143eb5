import { posix } from "node:path";
import { promptSpec } from "../../../format/generated/validate-sources.js";
import type { PromptSpec } from "../../../format/index.js";
import { unlessEmpty } from "../../../runtime/objects.js";
import { print } from "../../../runtime/values.js";
import { FRONT_MATTER_VARIABLE, parseDotprompt } from "../../../template/source/dotprompt.js";
import { conform } from "../../data/shape.js";
import { dotpromptDiffers } from "../../diagnostics/catalogue/dotprompt.js";
import type { Report } from "../../diagnostics/finding.js";
import { textPlace } from "../../diagnostics/place.js";
import { type Entry, type FragmentSource, type PromptSource, stemOf } from "../entries.js";
import { hasExtension, type TextFormat, type TextInput } from "../format.js";
import { type Parts, splitFrontMatter } from "../front-matter.js";
import { readBody } from "./body.js";
import { isDotpromptField, readFields } from "./fields.js";
import { specPlace } from "./origins.js";
import { NamedSchemas } from "./schema-files.js";

const EXTENSIONS = [".prompt"];

export const isPromptFile = (file: string): boolean => hasExtension(file, EXTENSIONS);

/** `_tone.prompt` is the partial `tone`, in whatever folder it is. */
export const partialNameOf = (file: string): string | undefined => /^_(.+)$/s.exec(stemOf(file))?.[1];

/** The folder that one app would load a file from: the nearest `prompts` above it, or else its own. */
export const homeOf = (file: string): string => /^(?:.*\/)?prompts(?=\/)/i.exec(file)?.[0] ?? posix.dirname(file);

/** As in Genkit, `prompts/menu/soup.robot.prompt` is the variant `robot` of the prompt `menu/soup`. */
export function namesOf(file: string): { name: string; variant?: string } {
  const folders = posix.dirname(file).normalize("NFC").split("/");
  const root = folders.findLastIndex((folder) => folder.toLowerCase() === "prompts");
  const [, stem = "", variant] = /^(.[^.]*)(?:\.(.+))?$/s.exec(stemOf(file)) ?? [];
  return { name: [...(root < 0 ? [] : folders.slice(root + 1)), stem].join("/"), variant };
}

export const splitPromptFile = (
  input: Pick<TextInput, "file" | "text" | "mayGuess">,
  report: Report,
): Parts | undefined => splitFrontMatter(input, report, { hasNoHeadings: true });

type SavedText = Pick<TextInput, "text" | "lacksLastBreak">;

/** In dotprompt, a file's last line break reaches the model. */
const asSaved = ({ text, lacksLastBreak }: SavedText): string => (lacksLastBreak ? text.slice(0, -1) : text);

/** dotprompt trims the body of a file that has front matter, and no other. */
export function bodyOf(input: SavedText, { offset, fences }: Parts): { template: string; start: number } {
  const text = asSaved(input);
  if (!fences) return { template: text, start: 0 };
  const rest = text.slice(offset).trimStart();
  return { template: rest.trimEnd(), start: text.length - rest.length };
}

function readPartial(input: TextInput, name: string, parts: Parts, report: Report): FragmentSource {
  const { file, text } = input;
  const { fences, offset } = parts;
  if (fences) {
    const problem = "Genkit sends a partial's front matter to the model as text. Here it is left out.";
    const place = textPlace(file, text).within({ start: fences.opener, end: fences.opener + 3 });
    report(dotpromptDiffers(place, { problem, advice: "Remove it, or turn it into a {{! comment }}." }));
  }
  const body = textPlace(file, text, offset);
  const spec = { content: asSaved(input).slice(offset) };
  return { kind: "fragment", name, namePlace: textPlace(file, text), spec, body, syntax: "dotprompt-partial" };
}

function readPrompt(input: TextInput, parts: Parts, report: Report): PromptSource[] {
  const { file, text } = input;
  const { frontMatter } = parts;
  const schemas = new NamedSchemas(input, report);
  const fields = readFields(frontMatter, schemas);
  const { defaults, summary, credentials } = fields;
  const { template, start } = bodyOf(input, parts);
  const body = textPlace(file, text, start);
  const isNew = ({ name }: { name: string }): boolean => !fields.variables.some((other) => other.name === name);
  const variables = [...fields.variables, ...readBody(template, body, fields, report).filter(isNew)];
  const place = specPlace(frontMatter, variables);
  const value = variables.length > 0 ? { ...fields.spec, variables } : fields.spec;
  const conformed = conform<PromptSpec>(promptSpec, { value, place }, report);
  if (!conformed) return [];
  if (!template.trim()) {
    const problem = "This prompt has no text, so it gives only the caller's history.";
    report(dotpromptDiffers(body, { problem, advice: "Write its template below the front matter." }));
  }
  const { name, variant } = namesOf(file);
  return [
    {
      kind: "prompt",
      name: print(frontMatter.value.name) || name,
      variant: print(frontMatter.value.variant) || variant,
      namePlace: frontMatter.place.at("name"),
      metadata: {},
      spec: { ...conformed.value, system_template: template },
      place,
      body,
      syntax: "dotprompt",
      credentials,
      attachments: unlessEmpty(schemas.attachments),
      untyped: { defaults, optional: "all", ifRead: { [FRONT_MATTER_VARIABLE]: summary } },
      isDamaged: conformed.isDamaged,
    },
  ];
}

function read(input: TextInput, report: Report): Entry[] {
  const parts = splitPromptFile(input, report);
  if (!parts) return [];
  const partial = partialNameOf(input.file) ?? (input.expected === "fragment" ? stemOf(input.file) : undefined);
  return partial ? [readPartial(input, partial, parts, report)] : readPrompt(input, parts, report);
}

/** A `.prompt` file with a field or a tag that only dotprompt has. `project.ts` decides about the others. */
function matches({ file, text }: TextInput): boolean {
  if (!isPromptFile(file)) return false;
  // Whichever format reads the file reports its faults.
  const parts = splitPromptFile({ file, text, mayGuess: true }, () => {});
  const { value = {} } = parts?.frontMatter ?? {};
  if (Object.keys(value).some(isDotpromptField)) return true;
  return value.template_format === undefined && parseDotprompt(text.slice(parts?.offset)).hasOwnTags;
}

/** Google's dotprompt, as Genkit loads it from a folder. */
export const dotpromptFormat: TextFormat = { name: "dotprompt", takes: "text", extensions: EXTENSIONS, matches, read };
