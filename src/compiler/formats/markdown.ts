import * as shapes from "../../format/generated/validate-sources.js";
import type { Fragment, PromptSpec } from "../../format/index.js";
import { isRecord, type Values } from "../../runtime/values.js";
import { isShallow } from "../data/read.js";
import { conform, spelling } from "../data/shape.js";
import { type DataDocument, parseYaml } from "../data/yaml.js";
import { frontMatterUnclosed } from "../diagnostics/catalogue/files.js";
import { fieldInvalid, kindUnknown } from "../diagnostics/catalogue/manifests.js";
import type { Finding, Report } from "../diagnostics/finding.js";
import { type Place, textPlace } from "../diagnostics/place.js";
import { type Entry, type EntryKind, fragmentNameOf, stemOf } from "./entries.js";
import { promptEntry } from "./manifest.js";

export const isTextFile = (file: string): boolean =>
  /\.(?:md|txt|prompt|hbs|handlebars|jinja2?|j2|mustache)$/i.test(file);

export const formatOfFile = (file: string): PromptSpec["template_format"] =>
  /\.(?:jinja2?|j2)$/i.test(file) ? "jinja2" : /\.mustache$/i.test(file) ? "mustache" : undefined;

interface Parts {
  frontMatter: DataDocument<Values>;
  /** Where the body starts in the file. */
  offset: number;
}

function split(file: string, text: string, report: Report): Parts | undefined {
  const empty = { value: {}, place: textPlace(file, text) };
  const opener = /^\s*^---[ \t]*$/my.exec(text)?.[0].length;
  if (opener === undefined) return { frontMatter: empty, offset: 0 };
  const closing = /^---[ \t]*\n(?:[ \t]*\n)*/gm;
  closing.lastIndex = opener;
  const closer = closing.exec(text);
  if (!closer) return void report(frontMatterUnclosed(empty.place.within({ start: opener - 3, end: opener }), {}));

  const faults: Finding[] = [];
  const [document = empty] = parseYaml(file, text, (fault) => faults.push(fault), text.slice(0, closer.index));
  const { value, place } = document;
  faults.forEach(report);
  if (faults.length > 0 || !isShallow(document, report)) return;
  if (isRecord(value)) return { frontMatter: { value, place }, offset: closing.lastIndex };
  const advice = "Write it as name: value. If the dashes are meant as a rule, put an empty front matter above them.";
  return void report(fieldInvalid(place, { field: "Front matter", problem: "must be a mapping", advice }));
}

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
  const spec = conform<Fragment>(shapes.fragmentSpec, { value: { ...value, content }, place }, report)?.value;
  return spec ? [{ kind: "fragment", name, namePlace: place.at("name"), spec, body }] : [];
}

function readPrompt(frontMatter: DataDocument<Values>, body: Place, content: string, report: Report): Entry[] {
  const { value, place } = frontMatter;
  const name = take(frontMatter, "name", report) ?? stemOf(place.source.file);
  const variant = take(frontMatter, "variant", report);
  const conformed = conform<PromptSpec>(shapes.promptSpec, frontMatter, report);
  if (!conformed) return [];
  const entry = promptEntry(conformed, name);
  if (value.task_type === undefined) entry.namePlace = place.at("name");
  if (variant !== "generic") entry.variant = variant;
  const format = entry.spec.template_format ?? formatOfFile(place.source.file);
  if (format) entry.spec.template_format = format;
  if (content.trim()) {
    refuseField(frontMatter, "system_template", report);
    entry.spec.system_template = format && format !== "handlebars" ? content : content.replace(/\n$/, "");
    entry.body = body;
  }
  return [entry];
}

/** A text file is one prompt or fragment: optional front matter holds its fields, and the body is its template. */
export function readMarkdown(file: string, text: string, expected: EntryKind | undefined, report: Report): Entry[] {
  const parts = split(file, text, report);
  if (!parts) return [];
  const { frontMatter, offset } = parts;
  moveTags(frontMatter, report);
  const kind = take(frontMatter, "kind", report) ?? (expected === "fragment" ? "Fragment" : "PromptConfig");
  const read = kind === "Fragment" ? readFragment : kind === "PromptConfig" ? readPrompt : undefined;
  if (read) return read(frontMatter, textPlace(file, text, offset), text.slice(offset), report);
  report(kindUnknown(frontMatter.place.at("kind"), { kind, kinds: ["PromptConfig", "Fragment"] }));
  return [];
}
