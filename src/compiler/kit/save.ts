import { type Document, isMap, isNode, parseAllDocuments, parseDocument, stringify } from "yaml";
import { decode } from "../../runtime/decode.js";
import { PromptPackError } from "../../runtime/error.js";
import { canonicalJson } from "../../runtime/integrity.js";
import { compact, unlessEmpty } from "../../runtime/objects.js";
import { memoryFiles, normalPath } from "../../support/files.js";
import { slug } from "../../support/slug.js";
import { quote } from "../../support/wording.js";
import { LAYOUT, READING, updated, withOldSpelling } from "../data/yaml-edit.js";
import { throwErrors } from "../diagnostics/diagnostic.js";
import { isError } from "../diagnostics/finding.js";
import type { Entry, PromptSource } from "../formats/entries.js";
import { isTextFile } from "../formats/markdown.js";
import { loadFile } from "../project/read-file.js";
import type { Sources } from "../project/sources.js";
import { toManifest } from "./repository.js";

/** The fields as front matter has them, where tags may stand at the top. */
function frontMatterOf({ spec, name }: PromptSource, hasBody: boolean, hasTopTags: boolean): object {
  const { tags, ...metadata } = spec.metadata ?? {};
  return {
    ...spec,
    task_type: name,
    ...(hasBody && { system_template: undefined }),
    ...(hasTopTags && { tags, metadata: unlessEmpty(metadata) }),
  };
}

function rewrittenText(old: PromptSource, prompt: PromptSource): string {
  const { text, file } = old.place.source;
  const { name = prompt.name, ...labels } = prompt.metadata;
  if (name !== prompt.name || Object.keys(labels).length > 0) {
    const message = `${quote(file)} has no place for a manifest's metadata. Leave it out, or move the prompt to YAML.`;
    throw new PromptPackError("compile-failed", message, { prompt: prompt.name });
  }
  const [, yaml = "", oldBody = text] = /^\s*---[ \t]*\n([\s\S]*?)^---[ \t]*\n([\s\S]*)$/my.exec(text) ?? [];
  const template = prompt.spec.system_template ?? "";
  const isSame = old.spec.system_template === template;
  // A body is read without its leading blank lines, so a template that has them goes into the front matter.
  const isBody = !!old.body && !/^[ \t]*(?:\n|$)/.test(template);
  const document = parseDocument(yaml, READING) as Document;
  if (!isMap(document.contents)) {
    document.commentBefore ??= isNode(document.contents) ? (document.contents.commentBefore ?? null) : null;
    document.contents = document.createNode({});
  }
  const reprinted = document.toString(LAYOUT);
  const hasTopTags = document.has("tags");
  const [before, after] = [frontMatterOf(old, !!old.body, hasTopTags), frontMatterOf(prompt, isBody, hasTopTags)];
  const printed = updated(document, [], before, after).toString(LAYOUT);
  const frontMatter = withOldSpelling(printed, yaml, reprinted).replace(/(?:^|(?<=\n)\n)\{\}\n$/, "");
  const gap = /^(?:[ \t]*\n)*/.exec(yaml ? oldBody : "")?.[0];
  // A dialect's template is read with its last line break.
  const keepsBreak = (prompt.spec.template_format ?? "handlebars") !== "handlebars" && template.endsWith("\n");
  const body = !isBody ? "" : isSame ? oldBody : `${gap}${template}${keepsBreak ? "" : "\n"}`;
  return frontMatter || body.trimStart().startsWith("---") ? `---\n${frontMatter}---\n${body}` : body;
}

function rewrittenData(old: PromptSource, prompt: PromptSource): string {
  const { source, path } = old.place;
  const documents: Document[] = [...parseAllDocuments(source.text, READING)];
  const { start } = source.locate(old.place);
  const holder = documents.findLast(({ range }) => (range?.[0] ?? 0) <= start);
  const reprinted = documents.map((document) => document.toString(LAYOUT)).join("");
  const saved = documents.map((document) =>
    document === holder ? updated(document, path.slice(0, -1), toManifest(old), toManifest(prompt)) : document,
  );
  if (/\.json$/i.test(source.file)) return `${JSON.stringify(saved[0]?.toJS(), null, 2)}\n`;
  return withOldSpelling(saved.map((document) => document.toString(LAYOUT)).join(""), source.text, reprinted);
}

/** Saving writes our own fields, which these files have no place for. */
export function whyNotSavable({ foreignFormat, place }: PromptSource): string | undefined {
  const { file } = place.source;
  const format = foreignFormat
    ? `${foreignFormat}'s format`
    : place.path.at(-2) === "prompt_specs" && "an Arena config";
  return format
    ? `The prompt in ${quote(file)} is written in ${format}, which promptpack does not rewrite. Edit it by hand.`
    : undefined;
}

const meaningOf = (entry: Entry): object =>
  // A file's extension can name the format, and its end adds a line break to a dialect's body.
  entry.kind === "prompt"
    ? compact({
        ...entry.spec,
        task_type: entry.name,
        template_format: undefined,
        system_template: entry.spec.system_template?.replace(/\n$/, ""),
      })
    : { name: entry.name, ...entry.spec };

/** Reads the new text as a build would, so that no save can change more than it was asked to. */
function checkRoundTrip(old: PromptSource, prompt: PromptSource, text: string): void {
  const { file, text: oldText } = old.place.source;
  const read = (content: string) => loadFile(memoryFiles(new Map([[file, content]])), file, undefined);
  const [before, after] = [read(oldText), read(text)];
  const isSaved = (entry: Entry): boolean => entry.kind === "prompt" && entry.name === old.name && !entry.variant;
  const wanted = before.entries.map((entry) => meaningOf(isSaved(entry) ? prompt : entry));
  const faults = [before, after].map(({ findings }) => findings.filter(isError).length);
  if (canonicalJson(wanted) === canonicalJson(after.entries.map(meaningOf)) && faults[0] === faults[1]) return;
  const message = `${quote(file)} cannot be rewritten without changing more than was asked, so it is untouched. Edit it by hand.`;
  throw new PromptPackError("compile-failed", message, { prompt: old.name });
}

/** The file that saving a prompt writes: the one that holds it now, or a new one in `folder`. */
export function savedPrompt(
  prompt: PromptSource,
  sources: Sources,
  folder: string | undefined,
): { file: string; text: string } {
  const old = sources.prompts.get(prompt.name);
  if (old) {
    const { file } = old.place.source;
    const obstacle = whyNotSavable(old);
    if (obstacle) throw new PromptPackError("compile-failed", obstacle, { prompt: old.name });
    // What was cut out of a faulty prompt would stay in the file, unseen.
    if (old.isDamaged) throwErrors(sources.findings.filter(({ place }) => place?.source.file === file));
    const text = (isTextFile(file) ? rewrittenText : rewrittenData)(old, prompt);
    checkRoundTrip(old, prompt, text);
    return { file, text: decode(sources.readAsset(file)).includes("\r\n") ? text.replaceAll("\n", "\r\n") : text };
  }
  if (folder === undefined) {
    const message = `The repository includes no folder for the new prompt ${quote(prompt.name)}.`;
    throw new PromptPackError("compile-failed", message, { prompt: prompt.name });
  }
  const stem = normalPath(folder, slug(prompt.name, "prompt", true));
  let file = `${stem}.yaml`;
  for (let count = 2; sources.exists(file); count++) file = `${stem}-${count}.yaml`;
  return { file, text: stringify(toManifest(prompt), LAYOUT) };
}
