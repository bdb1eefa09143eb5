import { type Document, parseAllDocuments } from "yaml";
import { CLUSTER_FIELDS } from "../../format/cluster-fields.js";
import * as shapes from "../../format/generated/validate-sources.js";
import type { Fragment, FragmentConfig, PromptConfig, ToolConfig, ToolSpec } from "../../format/index.js";
import type { ShapeValidator } from "../../format/validator.js";
import { own, print } from "../../runtime/values.js";
import { type Conformed, conform } from "../data/shape.js";
import { spliced, splicedJson } from "../data/splice.js";
import type { DataDocument } from "../data/yaml.js";
import { LAYOUT, READING, updated, withOldSpelling } from "../data/yaml-edit.js";
import { fileUnrecognised } from "../diagnostics/catalogue/files.js";
import { kindUnknown } from "../diagnostics/catalogue/manifests.js";
import type { Report } from "../diagnostics/finding.js";
import { type Entry, type EntryKind, fragmentNameOf, isInTools, type PromptSource, stemOf } from "./entries.js";
import { hasForeignField, hasForeignKind, isForeignWithoutKind } from "./foreign-data.js";
import type { DataFormat, DataInput } from "./format.js";
import { PROMPTDB_KINDS } from "./promptdb/index.js";
import { mendVariables } from "./variable-values.js";

const API_VERSION = "promptkit.altairalabs.ai/v1alpha1";

/** The files of a test harness may share a folder with prompts, and hold nothing for a pack. */
const HARNESS_KINDS = ["Arena", "Provider", "Scenario", "Persona", "Eval", "LoggingConfig", "RuntimeConfig"];
const MANIFEST_FIELDS = ["apiVersion", "spec", "task_type", "system_template", "messages", "template"];

export function promptEntry(
  { value: spec, place, isDamaged }: Conformed<PromptConfig["spec"]>,
  name: string,
): PromptSource {
  mendVariables(spec, place);
  const namePlace = place.at("task_type");
  return { kind: "prompt", name: spec.task_type ?? name, namePlace, metadata: {}, spec, place, isDamaged };
}

function readPrompt(document: DataDocument, report: Report): Entry | undefined {
  const manifest = conform<PromptConfig>(shapes.promptConfig, document, report);
  if (!manifest) return;
  const { value, place, isDamaged } = manifest;
  const { spec, metadata = {} } = value;
  for (const field of CLUSTER_FIELDS) Reflect.deleteProperty(metadata, field);
  const entry = promptEntry(
    { value: spec, place: place.at("spec"), isDamaged },
    metadata.name ?? stemOf(place.source.file),
  );
  entry.metadata = metadata;
  if (spec.task_type === undefined) entry.namePlace = place.at("metadata", "name");
  return entry;
}

function readFragment(document: DataDocument, report: Report): Entry | undefined {
  const { place } = document;
  const manifest = conform<FragmentConfig>(shapes.fragmentConfig, document, report)?.value;
  if (!manifest) return;
  const name = manifest.metadata?.name ?? fragmentNameOf(place.source.file);
  const body = place.at("spec", "content");
  return { kind: "fragment", name, namePlace: place.at("metadata", "name"), spec: manifest.spec, body };
}

function readBareFragment(document: DataDocument, report: Report): Entry | undefined {
  const { place } = document;
  const spec = conform<Fragment>(shapes.fragmentSpec, document, report)?.value;
  return (
    spec && {
      kind: "fragment",
      name: fragmentNameOf(place.source.file),
      namePlace: place,
      spec,
      body: place.at("content"),
    }
  );
}

function readTool(document: DataDocument, report: Report): Entry | undefined {
  const { place } = document;
  const manifest = conform<ToolConfig>(shapes.toolConfig, document, report)?.value;
  if (!manifest) return;
  const { metadata, spec } = manifest;
  const name = metadata?.name ?? spec.name ?? stemOf(place.source.file);
  const namePlace = place.at(metadata?.name === undefined ? "spec" : "metadata", "name");
  return { kind: "tool", name, namePlace, spec, place: place.at("spec") };
}

function readBareTool(document: DataDocument, report: Report): Entry | undefined {
  const { place } = document;
  const spec = conform<ToolSpec>(shapes.toolSpec, document, report)?.value;
  return (
    spec && { kind: "tool", name: spec.name ?? stemOf(place.source.file), namePlace: place.at("name"), spec, place }
  );
}

type KindReader = (document: DataDocument, report: Report) => Entry | undefined;

const READERS: Record<string, KindReader> = {
  PromptConfig: readPrompt,
  Fragment: readFragment,
  Tool: readTool,
};

function readWithoutKind(document: DataDocument, expected: EntryKind | undefined, report: Report): Entry | undefined {
  const { value, place } = document;
  const has = (field: string): boolean => own(value, field) !== undefined;
  const mayBeForeign = !expected && !isInTools(place.source.file);
  const mayBe = (shape: ShapeValidator): boolean => !mayBeForeign || !hasForeignField(shape, value);
  const fields = MANIFEST_FIELDS.filter(has);
  // Logs and recorded requests have messages too.
  const isChatLog = mayBeForeign && `${fields}` === "messages" && /\.json$/i.test(place.source.file);
  const isManifest = fields.length > 0 && !isChatLog && !(mayBeForeign && isForeignWithoutKind(value, place));
  const isTool = has("input_schema") || (has("name") && has("description") && expected !== "fragment");
  if (fields.length === 0 && isTool && mayBe(shapes.toolSpec)) return readBareTool(document, report);
  if (fields.length === 0 && (has("content") || expected === "fragment") && mayBe(shapes.fragmentSpec))
    return readBareFragment(document, report);
  report(isManifest || expected ? kindUnknown(place, { kind: undefined, kinds: [] }) : fileUnrecognised(place, {}));
  return undefined;
}

function read({ value, place, expected }: DataInput, report: Report): Entry[] {
  const kind = own(value, "kind");
  const reader = own(READERS, print(kind));
  if (kind !== undefined && !reader) {
    if (HARNESS_KINDS.includes(print(kind)) && !expected) return [];
    const kinds = [...Object.keys(READERS), ...PROMPTDB_KINDS];
    const isForeign = !expected && !isInTools(place.source.file) && hasForeignKind(value, kinds);
    report(isForeign ? fileUnrecognised(place, {}) : kindUnknown(place.at("kind"), { kind, kinds }));
    return [];
  }
  const entry = reader ? reader({ value, place }, report) : readWithoutKind({ value, place }, expected, report);
  return entry ? [entry] : [];
}

export function toManifest({ name, metadata, spec }: PromptSource): PromptConfig {
  return structuredClone({
    apiVersion: API_VERSION,
    kind: "PromptConfig",
    metadata,
    spec: { task_type: name, ...spec },
  });
}

function write(old: PromptSource, prompt: PromptSource): string {
  const { source, path } = old.place;
  const documents: Document[] = [...parseAllDocuments(source.text, READING)];
  const { start } = source.locate(old.place);
  const holder = documents.findLast(({ range }) => (range?.[0] ?? 0) <= start);
  const reprinted = documents.map((document) => document.toString(LAYOUT)).join("");
  const saved = documents.map((document) =>
    document === holder ? updated(document, path.slice(0, -1), toManifest(old), toManifest(prompt)) : document,
  );
  const index = holder ? documents.indexOf(holder) : -1;
  const value = saved[index]?.toJS();
  if (/\.json$/i.test(source.file)) return splicedJson(source.text, value);
  return (
    spliced(source.text, value, { index }) ??
    withOldSpelling(saved.map((document) => document.toString(LAYOUT)).join(""), source.text, reprinted)
  );
}

/** A prompt, a fragment or a tool as a manifest with a `kind`, or a fragment or a tool as its bare spec. */
export const manifestFormat: DataFormat = { name: "promptpack", takes: "data", matches: () => true, read, write };
