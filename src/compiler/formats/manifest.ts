import * as shapes from "../../format/generated/validate-sources.js";
import type { Fragment, FragmentConfig, PromptConfig, ToolConfig, ToolSpec } from "../../format/index.js";
import { isRecord, own, print } from "../../runtime/values.js";
import { isLibretto } from "../../sections/libretto.js";
import { type Conformed, conform } from "../data/shape.js";
import type { DataDocument } from "../data/yaml.js";
import { fileUnrecognised } from "../diagnostics/catalogue/files.js";
import { kindUnknown } from "../diagnostics/catalogue/manifests.js";
import type { Report } from "../diagnostics/finding.js";
import { type Entry, type EntryKind, fragmentNameOf, type PromptSource, stemOf } from "./entries.js";
import { readLibretto } from "./libretto.js";
import { readPromptdb } from "./promptdb/index.js";
import { isTemplateExport, readTemplateExport } from "./template-export.js";
import { mendVariables } from "./variable-values.js";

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
  const { value, place } = manifest;
  const { spec, metadata = {} } = value;
  const entry = promptEntry(
    { ...manifest, value: spec, place: place.at("spec") },
    metadata.name ?? stemOf(place.source.file),
  );
  return { ...entry, metadata, ...(spec.task_type === undefined && { namePlace: place.at("metadata", "name") }) };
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

type Reader = (document: DataDocument, report: Report) => Entry | undefined;

const READERS: Record<string, Reader> = {
  PromptConfig: readPrompt,
  Fragment: readFragment,
  Tool: readTool,
  string: readPromptdb,
  chat: readPromptdb,
};

function readWithoutKind(document: DataDocument, expected: EntryKind | undefined, report: Report): Entry | undefined {
  const has = (field: string): boolean => own(document.value, field) !== undefined;
  if (isLibretto(document.value)) return readLibretto(document, report);
  if (isTemplateExport(document.value)) return readTemplateExport(document, report);
  const isManifest = MANIFEST_FIELDS.some(has);
  if (!isManifest && (has("input_schema") || (has("name") && has("description") && expected !== "fragment"))) {
    return readBareTool(document, report);
  }
  if (!isManifest && (has("content") || expected === "fragment")) return readBareFragment(document, report);
  const { place } = document;
  report(isManifest || expected ? kindUnknown(place, { kind: undefined, kinds: [] }) : fileUnrecognised(place, {}));
  return undefined;
}

/** The entries of one document. `expected` is what its folder, or whoever named its file, says that it is. */
export function readManifest(document: DataDocument, expected: EntryKind | undefined, report: Report): Entry[] {
  const { value, place } = document;
  if (Array.isArray(value) && value.length > 0 && value.every(isRecord)) {
    return value.flatMap((item, index) => readManifest({ value: item, place: place.at(index) }, expected, report));
  }
  const kind = own(value, "kind");
  const reader = own(READERS, print(kind));
  if (kind !== undefined && !reader) {
    const isSkipped = HARNESS_KINDS.includes(print(kind)) && !expected;
    if (!isSkipped) report(kindUnknown(place.at("kind"), { kind, kinds: Object.keys(READERS) }));
    return [];
  }
  const entry = reader ? reader(document, report) : readWithoutKind(document, expected, report);
  return entry ? [entry] : [];
}
