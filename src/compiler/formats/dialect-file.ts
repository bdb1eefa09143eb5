import { promptSpec } from "../../format/generated/validate-sources.js";
import type { PromptSpec } from "../../format/index.js";
import { nearest } from "../../support/wording.js";
import { shapeErrors } from "../data/shape.js";
import type { Report } from "../diagnostics/finding.js";
import { textPlace } from "../diagnostics/place.js";
import type { TextInput } from "./format.js";
import { type FenceOptions, findFences, type Parts, splitFrontMatter, startsWithField } from "./front-matter.js";

/** The template language that a file's extension names, if that is not our own. */
export const dialectOfFile = (file: string): PromptSpec["template_format"] =>
  /\.(?:jinja2?|j2)$/i.test(file) ? "jinja2" : /\.mustache$/i.test(file) ? "mustache" : undefined;

/** Whether a key is a field of front matter, or a slip for one. */
function isField(key: string): boolean {
  const [unknown] = shapeErrors(promptSpec, { [key]: null }).filter(
    ({ keyword }) => keyword === "additionalProperties",
  );
  const fields = ["name", "variant", "kind", "tags", ...Object.keys(unknown?.parentSchema?.properties ?? {})];
  return !unknown || fields.includes(key) || nearest(key, fields, 1) !== undefined;
}

/** A line that starts with a tag, or a value that does. YAML would refuse both. */
const BARE_TAG = /^(?:[\w-]+:[ \t]*)?\{[{%]/m;

/** Jinja2 and Mustache have no front matter, so dashes at the top of such a file are text unless our fields follow. */
export function opensWithRule(file: string, text: string): boolean {
  const fences = dialectOfFile(file) && findFences(text);
  if (!fences) return false;
  const inside = text.slice(fences.opener + "---".length, fences.closer?.start);
  const lines = inside.split("\n").filter((line) => line.trim() && !line.trimStart().startsWith("#"));
  if (lines.length === 0) return !fences.closer;
  const margin = lines[0]?.search(/\S/);
  const keys = lines.flatMap((line) => /^\{?\s?["']?(\w+)["']?[ \t]*:/.exec(line.slice(margin))?.[1] ?? []);
  if (!fences.closer) return !/^\s*\w+:/.test(inside) || !isField(keys[0] ?? "");
  const startsWithProse = !startsWithField(`${lines[0]}\n`) && !/^\s*[\w-]+\s*[:=]/.test(lines[0] ?? "");
  return startsWithProse || BARE_TAG.test(inside) || !keys.some(isField);
}

export const splitUnlessRule = (input: TextInput, report: Report, options?: FenceOptions): Parts | undefined =>
  opensWithRule(input.file, input.text)
    ? { frontMatter: { value: {}, place: textPlace(input.file, input.text) }, offset: 0 }
    : splitFrontMatter(input, report, options);
