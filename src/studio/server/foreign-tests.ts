import { parse, stringify } from "yaml";
import { frontMatterRange, type OpenPrompt, spliced } from "../../compiler/service.js";
import { invalid } from "../../hub/errors.js";
import { canonicalJson } from "../../runtime/integrity.js";
import type { EditedText } from "../api.js";

/** The formats whose readers take our `tests`. */
const TAKE_TESTS = ["dotprompt", "prompty", "github-models"];

const OLD_PROMPTY = "Prompty 1's own loader refuses a file with tests, so save it only if your app reads the pack.";

/** Undefined for YAML that cannot be edited in place. */
function withAdded(yaml: string, added: unknown[]): string | undefined {
  const fields = parse(yaml);
  const tests = [...(fields?.tests ?? []), ...added];
  return spliced(yaml, { ...fields, tests }) ?? (fields ? undefined : yaml + stringify({ tests }));
}

function withAddedInFrontMatter(text: string, added: unknown[]): string | undefined {
  const range = frontMatterRange(text);
  const fields = withAdded(range ? text.slice(range.start, range.end) : "", added);
  if (fields === undefined) return undefined;
  return range ? text.slice(0, range.start) + fields + text.slice(range.end) : `---\n${fields}---\n${text}`;
}

/**
 * A file in another tool's format, with more tests. `tests` starts with those that it has, which may come from fields
 * of its own, such as a sample. `reopen` reads a text as the file was read.
 */
export function withForeignTests(
  { prompt, text }: OpenPrompt,
  tests: unknown[],
  reopen: (text: string) => OpenPrompt,
): EditedText {
  const { format, spec, chat } = prompt;
  const name = format?.name ?? "an Arena config";
  if (!TAKE_TESTS.includes(name))
    throw invalid(`This file is in the format of ${name}, which has no place for such a test. It stays as it is.`);
  const added = tests.slice(spec.tests?.length);
  const edited = name === "github-models" ? withAdded(text, added) : withAddedInFrontMatter(text, added);
  // Front matter changes how dotprompt trims the body.
  const isSame = ({ prompt: after }: OpenPrompt): boolean =>
    after.spec.tests?.length === tests.length &&
    canonicalJson({ ...after.spec, tests: [] }) === canonicalJson({ ...spec, tests: [] });
  if (edited === undefined || !isSame(reopen(edited)))
    throw invalid("A test cannot be added without changing the prompt. Add `tests` to the file by hand.");
  return { text: edited, caution: chat?.version === 1 ? OLD_PROMPTY : undefined };
}
