import { parse, stringify } from "yaml";
import { frontMatterRange, type OpenPrompt, spliced } from "../../compiler/service.js";
import { invalid } from "../../hub/errors.js";
import { canonicalJson } from "../../runtime/integrity.js";

/**
 * The text of a file in another tool's format, with these tests. Only dotprompt ignores a field that it does not know.
 * `reopen` reads a text as the file was read.
 */
export function withForeignTests(
  { prompt, text }: OpenPrompt,
  tests: unknown,
  reopen: (text: string) => OpenPrompt,
): string {
  const format = prompt.format?.name ?? "an Arena config";
  if (format !== "dotprompt")
    throw invalid(`This file is in the format of ${format}, which has no place for such a test. It stays as it is.`);
  const range = frontMatterRange(text);
  const yaml = range ? text.slice(range.start, range.end) : "";
  const fields = spliced(yaml, { ...parse(yaml), tests }) ?? (parse(yaml) ? undefined : yaml + stringify({ tests }));
  const edited = range ? text.slice(0, range.start) + fields + text.slice(range.end) : `---\n${fields}---\n${text}`;
  // Front matter changes how dotprompt trims the body.
  const isSame = ({ prompt: { spec } }: OpenPrompt): boolean =>
    canonicalJson({ ...spec, tests: [] }) === canonicalJson({ ...prompt.spec, tests: [] });
  if (fields === undefined || !isSame(reopen(edited)))
    throw invalid("A test cannot be added without changing the prompt. Add `tests` to its front matter by hand.");
  return edited;
}
