import {
  type FormatChoice,
  frontMatterRange,
  type OpenPrompt,
  openPrompt,
  type PromptSource,
  splicedJson,
  testsInBundle,
  unifiedDiff,
  variantsInBundle,
} from "../../compiler/service.js";
import { optimizeSpec } from "../../evaluate/optimize/spec.js";
import { type FewShotExample, type OptimizationStrategy, STRATEGIES } from "../../evaluate/optimize/strategies.js";
import type { PromptSpec } from "../../format/index.js";
import { SOURCE_FORMATS } from "../../format/source-formats.js";
import { invalid } from "../../hub/errors.js";
import { choice, list, OBJECT, optional, TEXT } from "../../hub/shape.js";
import { LINE, LONG_LINE } from "../../hub/store/input.js";
import { compact } from "../../runtime/objects.js";
import { isRecord, own, type Values } from "../../runtime/values.js";
import { librettoFields, unwrapped } from "../../sections/libretto.js";
import { quote } from "../../support/wording.js";
import type { TextCalls } from "../api.js";
import { withForeignTests } from "./foreign-tests.js";
import { bundleOf, hubPrompt } from "./from-hub.js";

const NEW_FRONT_MATTER =
  "The file gains front matter, which another loader would send to the model. Save it only if your app reads the pack.";

function open(input: Values, formatOf: FormatChoice | undefined): OpenPrompt {
  const path = LONG_LINE.check(input.path, "path");
  const text = TEXT.check(input.text, "text");
  const name = optional(LINE).check(input.name, "name");
  const format = optional(choice(...SOURCE_FORMATS)).check(input.format, "format");
  const opened = openPrompt(path, text, name, format ? () => ({ name: format, isExact: true }) : formatOf);
  if (!opened) throw invalid(`${quote(path)} holds no prompt${name ? ` named ${quote(name)}` : ""}.`);
  return opened;
}

const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** What the file said, with the changes between two readings of it. Fields that we do not read stay. */
function patched(written: unknown, before: unknown, after: unknown): unknown {
  if (same(before, after)) return written;
  if (!isRecord(written) || !isRecord(before) || !isRecord(after)) return after;
  const keys = new Set([...Object.keys(written), ...Object.keys(after)]);
  // A section that was renamed takes its unread fields along.
  const oldKeyOf = (key: string): string =>
    (!Object.hasOwn(before, key) &&
      isRecord(after[key]) &&
      Object.keys(before).find((old) => !Object.hasOwn(after, old) && same(before[old], after[key]))) ||
    key;
  return Object.fromEntries(
    [...keys].map((key) => [key, patched(own(written, oldKeyOf(key)), own(before, oldKeyOf(key)), own(after, key))]),
  );
}

function editedLibretto(text: string, { spec: before }: PromptSource, after: PromptSpec): string {
  const file: Values = JSON.parse(text.replace(/^\ufeff/, ""));
  const registry = unwrapped(file) as Values;
  const allowed = [...Object.keys(librettoFields({})), "description"];
  const stray = Object.keys(after).find((field) => !allowed.includes(field));
  if (stray) throw invalid(`promptlibretto's format has no place for ${stray}.`);
  const flat = ({ sections, ...rest }: PromptSpec): Values => ({ ...sections, ...rest });
  const edited = patched(registry, flat(before), flat(after));
  return splicedJson(text, registry === file ? edited : { ...file, registry: edited });
}

const withSpec = (opened: OpenPrompt, spec: PromptSpec): string =>
  opened.prompt.hasPlainSections ? editedLibretto(opened.text, opened.prompt, spec) : opened.withSpec(spec);

/** `formatOf` says which formats a project has named. */
export const textCalls = (
  formatOf?: FormatChoice,
): { [Name in keyof TextCalls]: (input: Values) => ReturnType<TextCalls[Name]> } => ({
  spec(input) {
    const { prompt } = open(input, formatOf);
    const format = prompt.format?.name ?? "promptpack";
    return {
      name: prompt.name,
      spec: prompt.spec,
      format,
      isEditable: format === "promptlibretto" || prompt.format?.write !== undefined,
    };
  },

  edit(input) {
    const opened = open(input, formatOf);
    const fields = OBJECT.check(input.fields, "fields");
    const reopen = (text: string): OpenPrompt => open({ ...input, text }, formatOf);
    if (!opened.prompt.format?.write && Object.keys(fields).join() === "tests")
      return withForeignTests(opened, list(OBJECT, 100_000).check(fields.tests, "tests"), reopen);
    const changes = Object.entries(fields).map(([field, value]) => [field, value ?? undefined]);
    const text = withSpec(opened, compact({ ...opened.prompt.spec, ...Object.fromEntries(changes) }));
    // An edit that the format refuses must not reach the editor as a file that no longer opens.
    reopen(text);
    const isBare = !/\.(?:md|prompt)$/i.test(String(input.path)) && !frontMatterRange(opened.text);
    return { text, caution: isBare && frontMatterRange(text) ? NEW_FRONT_MATTER : undefined };
  },

  optimize(input) {
    const opened = open(input, formatOf);
    const strategy = choice(...(Object.keys(STRATEGIES) as OptimizationStrategy[])).check(input.strategy, "strategy");
    const examples: FewShotExample[] | undefined = optional(list(OBJECT, 100)).check(input.examples, "examples");
    const { spec, edits } = optimizeSpec(opened.prompt.spec, strategy, examples);
    const text = edits.length > 0 ? withSpec(opened, spec) : opened.text;
    return {
      text,
      changes: [...new Set(edits.flatMap(({ changes }) => changes))],
      diff: unifiedDiff(opened.text, text, ["before", "after"]),
    };
  },

  variants: (input) => ({ variants: variantsInBundle(bundleOf(input)) }),

  cases: (input) => testsInBundle(bundleOf(input), hubPrompt(input.pack).registry.pack),
});
