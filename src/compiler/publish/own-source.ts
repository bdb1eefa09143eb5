import { posix } from "node:path";
import { parseAllDocuments, stringify } from "yaml";
import { own } from "../../runtime/values.js";
import { normalPath } from "../../support/files.js";
import { slug } from "../../support/slug.js";
import { isDataFile } from "../data/read.js";
import { parseYaml } from "../data/yaml.js";
import { Place } from "../diagnostics/place.js";
import type { FragmentSource, PromptSource } from "../formats/entries.js";
import { toManifest } from "../formats/manifest.js";

export interface OwnSource {
  file: string;
  text: string;
  /** How many lines of the file stand above the text. Absent if the text was written anew. */
  linesAbove?: number;
}

const YAML_LAYOUT = { lineWidth: 0, aliasDuplicateObjects: false };

const excerpt = (file: string, whole: string, start: number, text: string): OwnSource => ({
  file,
  text,
  linesAbove: whole.slice(0, start).split("\n").length - 1,
});

function ownDocument({ source }: Place): OwnSource {
  const { file, text } = source;
  const documents = /\.ya?ml$/i.test(file) ? parseAllDocuments(text, { logLevel: "silent" }) : [];
  if (documents.length < 2) return { file, text, linesAbove: 0 };
  const { start: position } = source.locate(new Place(source));
  const index = documents.findLastIndex(({ range }) => range[0] <= position);
  const from = documents[index - 1]?.range[2] ?? 0;
  const to = documents[index + 1] && documents[index]?.range[2];
  const start = from + (index > 0 ? (/^\s*---[ \t]*\n/.exec(text.slice(from))?.[0].length ?? 0) : 0);
  return excerpt(file, text, start, text.slice(start, to));
}

function ownItem(place: Place, index: number): OwnSource {
  const { file, text } = place.source;
  const { start, end } = place.source.locate(new Place(place.source, [index]));
  const column = start - (text.lastIndexOf("\n", start) + 1);
  const item = `${" ".repeat(column)}${text.slice(start, end).replace(/\n?$/, "\n")}`;
  let standsAlone = true;
  parseYaml(file, item, () => (standsAlone = false));
  if (standsAlone) return excerpt(file, text, start, item);
  // It uses an anchor of another item. The whole list has been read without a fault.
  const [list] = parseYaml(file, ownDocument(place).text, () => {});
  return { file, text: stringify(own(list?.value, String(index)), YAML_LAYOUT) };
}

/** The text that defines a prompt or a fragment, without its neighbours in the file, which may hold secrets. */
export function ownSource(entry: PromptSource | FragmentSource): OwnSource {
  const { source, path } = entry.namePlace;
  // In dotprompt, it matters whether a file ends in a line break.
  const isUnended = entry.kind === "prompt" ? entry.lacksLastBreak : !entry.spec.content.endsWith("\n");
  if (entry.syntax && isUnended) return { file: source.file, text: source.text.slice(0, -1), linesAbove: 0 };
  if (!isDataFile(source.file)) return { file: source.file, text: source.text, linesAbove: 0 };
  if (entry.kind === "prompt" && path[1] === "prompt_specs") {
    const file = normalPath(posix.dirname(source.file), `${slug(entry.name, "prompt", true)}.prompt.yaml`);
    return { file, text: stringify(toManifest(entry), YAML_LAYOUT) };
  }
  return typeof path[0] === "number" ? ownItem(entry.namePlace, path[0]) : ownDocument(entry.namePlace);
}
