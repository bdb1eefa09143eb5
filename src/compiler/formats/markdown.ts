import { type Document, isMap, isNode, parseDocument } from "yaml";
import * as shapes from "../../format/generated/validate-sources.js";
import type { Fragment, PromptSpec } from "../../format/index.js";
import { PromptPackError } from "../../runtime/error.js";
import { unlessEmpty } from "../../runtime/objects.js";
import { isRecord, type Values } from "../../runtime/values.js";
import { quote } from "../../support/wording.js";
import { conform, spelling } from "../data/shape.js";
import { spliced } from "../data/splice.js";
import type { DataDocument } from "../data/yaml.js";
import { LAYOUT, READING, updated, withOldSpelling } from "../data/yaml-edit.js";
import { fieldInvalid, kindUnknown } from "../diagnostics/catalogue/manifests.js";
import type { Report } from "../diagnostics/finding.js";
import { type Place, textPlace } from "../diagnostics/place.js";
import { dialectOfFile, opensWithRule, splitUnlessRule } from "./dialect-file.js";
import { type Entry, fragmentNameOf, type PromptSource, stemOf } from "./entries.js";
import { keepForeignFields } from "./foreign-fields.js";
import type { TextFormat, TextInput } from "./format.js";
import { findFences } from "./front-matter.js";
import { promptEntry } from "./manifest.js";

const EXTENSIONS = [".md", ".txt", ".prompt", ".hbs", ".handlebars", ".jinja", ".jinja2", ".j2", ".mustache"];

const isDialect = (format: PromptSpec["template_format"]): boolean =>
  format !== undefined && format !== "handlebars" && format !== "none";

/** Takes a field that only front matter has out of it, so that the rest is a plain spec. */
function take({ value, place }: DataDocument<Values>, field: string, report: Report): string | undefined {
  const taken = value[field] ?? undefined;
  delete value[field];
  if (typeof taken === "number") return spelling(taken, place.at(field));
  if (taken === undefined || (typeof taken !== "object" && taken !== "")) return taken?.toString();
  return void report(
    fieldInvalid(place.at(field), { field, problem: "must be one name", advice: "Write it as plain text." }),
  );
}

function refuseField({ value, place }: DataDocument<Values>, field: string, report: Report): void {
  if (value[field] === undefined) return;
  report(
    fieldInvalid(place.key(field), { field, problem: "cannot stand beside a body", advice: "Keep one of the two." }),
  );
}

/** Other tools keep tags at the top of the front matter. */
function moveTags({ value, place }: DataDocument<Values>, report: Report): void {
  const { tags, metadata } = value;
  if (tags === undefined || (metadata != null && !isRecord(metadata))) return;
  delete value.tags;
  const list = typeof tags === "string" ? tags.split(",").map((tag) => tag.trim()) : (tags ?? []);
  if (metadata?.tags !== undefined) {
    report(
      fieldInvalid(place.key("tags"), {
        field: "tags",
        problem: "is also under metadata",
        advice: "Keep one of the two.",
      }),
    );
  } else if (!Array.isArray(list) || list.some((tag) => typeof tag === "object")) {
    report(
      fieldInvalid(place.at("tags"), {
        field: "tags",
        problem: "must be a list of names",
        advice: "Write [one, two].",
      }),
    );
  } else value.metadata = { ...metadata, tags: list.map(String) };
}

function readFragment(frontMatter: DataDocument<Values>, body: Place, content: string, report: Report): Entry[] {
  const { value, place } = frontMatter;
  const name = take(frontMatter, "name", report) ?? fragmentNameOf(place.source.file);
  refuseField(frontMatter, "content", report);
  keepForeignFields(shapes.fragmentSpec, frontMatter, report);
  const spec = conform<Fragment>(shapes.fragmentSpec, { value: { ...value, content }, place }, report)?.value;
  return spec ? [{ kind: "fragment", name, namePlace: place.at("name"), spec, body }] : [];
}

function readPrompt(frontMatter: DataDocument<Values>, body: Place, content: string, report: Report): Entry[] {
  const { value, place } = frontMatter;
  const name = take(frontMatter, "name", report);
  const variant = take(frontMatter, "variant", report);
  keepForeignFields(shapes.promptSpec, frontMatter, report);
  const conformed = conform<PromptSpec>(shapes.promptSpec, frontMatter, report);
  if (!conformed) return [];
  const entry = promptEntry(conformed, name ?? stemOf(place.source.file));
  entry.namesItself = name !== undefined;
  if (value.task_type === undefined) entry.namePlace = place.at("name");
  if (variant !== "generic") entry.variant = variant;
  const format = entry.spec.template_format ?? dialectOfFile(place.source.file);
  if (format) entry.spec.template_format = format;
  if (content.trim()) {
    refuseField(frontMatter, "system_template", report);
    entry.spec.system_template = isDialect(format) ? content : content.replace(/\n$/, "");
    entry.body = body;
  }
  return [entry];
}

function read(input: TextInput, report: Report): Entry[] {
  const { file, text, expected } = input;
  const parts = splitUnlessRule(input, report);
  if (!parts) return [];
  const { frontMatter, offset } = parts;
  moveTags(frontMatter, report);
  const kind = take(frontMatter, "kind", report) ?? (expected === "fragment" ? "Fragment" : "PromptConfig");
  const body = textPlace(file, text, offset);
  if (kind === "Fragment") return readFragment(frontMatter, body, text.slice(offset), report);
  if (kind === "PromptConfig") return readPrompt(frontMatter, body, text.slice(offset), report);
  report(kindUnknown(frontMatter.place.at("kind"), { kind, kinds: ["PromptConfig", "Fragment"] }));
  return [];
}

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

function write(old: PromptSource, prompt: PromptSource): string {
  const { text, file } = old.place.source;
  const { name = prompt.name, ...labels } = prompt.metadata;
  if (name !== prompt.name || Object.keys(labels).length > 0) {
    const message = `${quote(file)} has no place for a manifest's metadata. Leave it out, or move the prompt to YAML.`;
    throw new PromptPackError("compile-failed", message, { prompt: prompt.name });
  }
  const { opener = 0, closer } = (opensWithRule(file, text) ? undefined : findFences(text)) ?? {};
  const comments = text.slice(0, opener).trimStart();
  const yaml = closer ? text.slice(text.indexOf("\n", opener) + 1, closer.start) : "";
  const oldBody = text.slice(closer?.end ?? 0);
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
  const before = frontMatterOf(old, !!old.body, hasTopTags);
  const after = frontMatterOf(prompt, isBody, hasTopTags);
  const saved = updated(document, [], before, after);
  const frontMatter =
    spliced(yaml, saved.toJS()) ??
    withOldSpelling(saved.toString(LAYOUT), yaml, reprinted).replace(/(?:^|(?<=\n)\n)\{\}\n$/, "");
  const gap = /^(?:[ \t]*\n)*/.exec(yaml ? oldBody : "")?.[0];
  // A dialect's template is read with its last line break.
  const keepsBreak = isDialect(prompt.spec.template_format) && template.endsWith("\n");
  const body = !isBody ? "" : isSame ? oldBody : `${gap}${template}${keepsBreak ? "" : "\n"}`;
  return frontMatter || comments || findFences(body) ? `${comments}---\n${frontMatter}---\n${body}` : body;
}

/** A text file is one prompt or fragment: optional front matter holds its fields, and the body is its template. */
export const markdownFormat: TextFormat = {
  name: "promptpack",
  takes: "text",
  extensions: EXTENSIONS,
  matches: () => true,
  read,
  write,
};
