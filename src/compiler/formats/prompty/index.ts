import { promptSpec } from "../../../format/generated/validate-sources.js";
import type { PromptSpec } from "../../../format/index.js";
import { compact, unlessEmpty } from "../../../runtime/objects.js";
import { isRecord, own, print, type Values } from "../../../runtime/values.js";
import { quote, suggest } from "../../../support/wording.js";
import { conform } from "../../data/shape.js";
import type { DataDocument } from "../../data/yaml.js";
import { promptyDiffers } from "../../diagnostics/catalogue/dialects.js";
import { isError, type Report } from "../../diagnostics/finding.js";
import { textPlace } from "../../diagnostics/place.js";
import { splitUnlessRule } from "../dialect-file.js";
import { type Entry, stemOf } from "../entries.js";
import { hasExtension, type TextFormat, type TextInput } from "../format.js";
import { splitFrontMatter } from "../front-matter.js";
import { promptEntry } from "../manifest.js";
import { Draft } from "./draft.js";
import { readInputs, readOutputs } from "./inputs.js";
import { readModel } from "./model.js";
import { invalid } from "./properties.js";
import { References } from "./references.js";
import { readTools } from "./tools.js";

const EXTENSIONS = [".prompty"];
const FENCES = { hasNoHeadings: true };
const NOTES = ["displayName", "authors", "tags"];
const FIELDS = [
  ...NOTES,
  ...["$schema", "kind", "id", "name", "description", "version", "metadata", "model", "inputs", "outputs", "tools"],
  ...["sample", "base", "template", "instructions", "inputSchema", "outputSchema", "tests"],
];
const LANGUAGES: Record<string, "jinja2" | "mustache"> = { jinja2: "jinja2", nunjucks: "jinja2", mustache: "mustache" };

/** A file does not say its version, but these spellings are only the first one's. Prompt flow's Jinja2 files follow it. */
function versionOf({ model, inputs, sample, base, template }: Values, file: string): 1 | 2 {
  const hasOldModel = ["api", "configuration", "parameters"].some((field) => own(model, field) !== undefined);
  const hasOldInputs = isRecord(inputs) && Object.values(inputs).some((input) => own(input, "type") !== undefined);
  const isOld = hasOldModel || hasOldInputs || sample || base || typeof template === "string";
  return isOld || !hasExtension(file, EXTENSIONS) ? 1 : 2;
}

const merged = (base: unknown, over: unknown): unknown =>
  isRecord(base) && isRecord(over) ? { ...base, ...over } : (over ?? base);

/** The front matter with its references settled, over the model and the sample of its `base`. */
function fieldsOf(
  { value, place }: DataDocument<Values>,
  references: References,
  report: Report,
  open: string[],
): Values {
  // The tests are ours, and hold no references.
  const { tests, ...written } = value;
  const fields = compact({ ...(references.resolve(written, place) as Values), tests }) as Values;
  // Prompt flow names a sample's file without `${file:…}`.
  if (typeof fields.sample === "string" && /\.json$/i.test(fields.sample))
    fields.sample = references.file(fields.sample, place.at("sample"));
  const source = typeof fields.base === "string" ? references.open(fields.base, place.at("base")) : undefined;
  if (source && open.includes(source.file)) {
    report(invalid(place.at("base"), "leads back to this file", "Break the circle."));
    return fields;
  }
  const parts = source && splitFrontMatter(source, report, FENCES);
  if (!parts) return fields;
  const base = fieldsOf(parts.frontMatter, references, report, [...open, source.file]);
  const parameters = merged(own(base.model, "parameters"), own(fields.model, "parameters"));
  return {
    ...fields,
    description: fields.description ?? base.description,
    model: merged(merged(base.model, fields.model), parameters ? { parameters } : undefined),
    sample: merged(base.sample, fields.sample),
  };
}

function readLanguage({ template }: Values, draft: Draft): void {
  const place = draft.root.at("template");
  const kindIn = (value: unknown): unknown => (isRecord(value) ? value.kind : value);
  const format = print((isRecord(template) ? (kindIn(template.format) ?? template.type) : template) ?? "jinja2");
  const parser = kindIn(own(template, "parser")) ?? "prompty";
  const language = own(LANGUAGES, format.toLowerCase());
  if (!language) draft.report(invalid(place, `has the unknown format ${quote(format)}`, "Use jinja2 or mustache."));
  if (parser !== "prompty")
    draft.report(invalid(place.at("parser"), "names a parser that only your code has", "Use the parser prompty."));
  draft.set(["template_format"], language ?? "none", place);
}

function readNotes(fields: Values, draft: Draft): void {
  const { root } = draft;
  for (const field of ["description", "version", "metadata"]) draft.set([field], fields[field], root.at(field));
  if (!isRecord(draft.spec.metadata ?? {})) {
    draft.report(invalid(root.at("metadata"), "must be a mapping", "Write name: value."));
    delete draft.spec.metadata;
  }
  for (const field of NOTES) draft.set(["metadata", field], fields[field], root.at(field));
  for (const field of Object.keys(fields).filter((key) => !FIELDS.includes(key))) {
    const problem = `Prompty has no field ${quote(field)}, so it is left out.`;
    draft.report(
      promptyDiffers(root.key(field), { problem, advice: suggest(field, FIELDS, "Move it under metadata.") }),
    );
  }
}

/** Our own tests, which follow that of the sample. */
function readTests({ tests }: Values, draft: Draft, first: number): void {
  const place = draft.root.at("tests");
  if (tests == null) return;
  if (!Array.isArray(tests)) {
    draft.report(invalid(place, "must be a list", "Start each test with a dash."));
    return;
  }
  for (const [index, test] of tests.entries()) draft.set(["tests", first + index], test ?? {}, place.at(index));
}

function read(input: TextInput, onFinding: Report): Entry[] {
  const { file, text } = input;
  let isDamaged = false;
  const report: Report = (finding) => {
    isDamaged ||= isError(finding);
    onFinding(finding);
  };
  const parts = splitUnlessRule(input, report, FENCES);
  if (!parts) return [];
  const { frontMatter, offset } = parts;
  const references = new References(input, report);
  const fields = fieldsOf(frontMatter, references, report, [file]);
  const draft = new Draft(frontMatter.place, versionOf(fields, file), report);
  readNotes(fields, draft);
  readLanguage(fields, draft);
  readModel(fields, draft);
  readOutputs(fields, draft);
  const inputs = readInputs(fields, draft);
  const sampleTests = draft.spec.tests ? 1 : 0;
  readTests(fields, draft, sampleTests);
  const tools = readTools(fields, draft);
  const start = text.length - text.slice(offset).trimStart().length;
  const hasBody = start < text.length;
  draft.set(["system_template"], hasBody ? text.slice(start) : fields.instructions, draft.root.at("instructions"));

  const conformed = conform<PromptSpec>(promptSpec, { value: draft.spec, place: draft.place }, report);
  if (!conformed) return [];
  const prompt = {
    ...promptEntry({ ...conformed, isDamaged }, stemOf(file)),
    // Its `name` is a title, such as "Basic Chat".
    namesItself: false,
    metadata: compact({ name: print(fields.name) || undefined }),
    body: hasBody ? textPlace(file, text, start) : undefined,
    chat: compact({ version: draft.version, inputs: unlessEmpty(inputs) }),
    sampleTests,
    attachments: references.attachments,
    credentials: references.credentials,
  };
  return [prompt, ...tools];
}

/** Microsoft's Prompty, versions 1 and 2. */
export const promptyFormat: TextFormat = {
  name: "prompty",
  takes: "text",
  extensions: EXTENSIONS,
  matches: ({ file }) => hasExtension(file, EXTENSIONS),
  read,
};
