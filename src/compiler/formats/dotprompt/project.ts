import { isDeepStrictEqual } from "node:util";
import type { PromptSpec } from "../../../format/index.js";
import { quote } from "../../../support/wording.js";
import type { ParsedSource } from "../../../template/source/parse.js";
import { allNodes } from "../../../template/walk.js";
import { dotpromptDiffers, promptFileAmbiguous } from "../../diagnostics/catalogue/dotprompt.js";
import type { Report } from "../../diagnostics/finding.js";
import { textPlace } from "../../diagnostics/place.js";
import { type Entry, fileOf, type PromptSource } from "../entries.js";
import { asDotprompt, differenceOf } from "./difference.js";
import { dotpromptFormat, homeOf, isPromptFile, namesOf, partialNameOf } from "./index.js";

/* What one `.prompt` file cannot show by itself, and the project's other files do. */

const isDotprompt = (entry: Entry): entry is PromptSource => entry.kind === "prompt" && entry.syntax === "dotprompt";

function readAgain({ place, lacksLastBreak }: PromptSource, report: Report): Entry[] {
  const { file, text } = place.source;
  const entries = dotpromptFormat.read({ file, text, lacksLastBreak, expected: undefined }, report);
  return entries.map((entry) =>
    entry.kind === "prompt" ? { ...entry, format: dotpromptFormat, lacksLastBreak } : entry,
  );
}

/**
 * A file that could be either is dotprompt's if it is a partial in a project with such prompts, a variant of one, or
 * a prompt that inserts a partial. None of those projects builds with the file in our own format.
 */
function settleFormats(entries: Entry[], isNamed: (file: string) => boolean, report: Report): Entry[] {
  const undecided = new Map<Entry, ParsedSource>();
  for (const entry of entries) {
    if (entry.kind !== "prompt" || entry.syntax || !isPromptFile(fileOf(entry)) || isNamed(fileOf(entry))) continue;
    const parsed = asDotprompt(entry);
    if (parsed) undecided.set(entry, parsed);
  }
  if (undecided.size === 0) return entries;

  const partials = new Set(entries.map(fileOf).filter(isPromptFile).map(partialNameOf));
  for (const entry of entries) if (entry.kind === "fragment" && !entry.syntax) partials.delete(entry.name);
  const insertsPartial = (entry: Entry): boolean =>
    allNodes(undecided.get(entry)?.nodes ?? []).some(
      (node) => node.kind === "inclusion" && partials.has(node.name.text),
    );
  const certain = new Set(entries.filter((entry) => isDotprompt(entry) || insertsPartial(entry)));
  const names = new Set([...certain].map((entry) => namesOf(fileOf(entry)).name));

  return entries.flatMap((entry) => {
    const parsed = undecided.get(entry);
    if (!parsed || entry.kind !== "prompt") return entry;
    const { file, text } = entry.place.source;
    const { name, variant } = namesOf(file);
    const belongs = partialNameOf(file) ? certain.size > 0 : variant !== undefined && names.has(name);
    if (belongs || certain.has(entry)) return readAgain(entry, report);
    // With a tag that dotprompt lacks, the file is plainly our own.
    const difference = parsed.faults.length === 0 && differenceOf(entry, parsed.nodes);
    if (difference) report(promptFileAmbiguous(entry.body ?? textPlace(file, text), { difference }));
    return entry;
  });
}

/** What a variant must share with its prompt here, by what dotprompt calls it. */
const SHARED: Record<string, (keyof PromptSpec)[]> = {
  input: ["variables"],
  output: ["output_schema"],
  "model, or in a temperature above 2": ["generation"],
  tools: ["allowed_tools", "tool_policy"],
};

/** dotprompt has none of these, so a variant gets its prompt's, as ours do. A copy may repeat some of them. */
const CHECKS = ["tests", "validators", "evals", "tested_models"] as const;

function addsChecks({ spec }: PromptSource, base: PromptSource): boolean {
  const addsTo = (known: unknown[] = [], given: unknown[] = []): boolean =>
    given.some((one) => !known.some((other) => isDeepStrictEqual(one, other)));
  return CHECKS.some((field) => addsTo(base.spec[field], spec[field]));
}

function reasonToStandAlone(variant: PromptSource, base: PromptSource | undefined): string | undefined {
  if (!base) return `there is no prompt ${quote(variant.name)}`;
  const differs = (field: keyof PromptSpec): boolean => !isDeepStrictEqual(variant.spec[field], base.spec[field]);
  const [what] = Object.entries(SHARED).find(([, fields]) => fields.some(differs)) ?? [];
  if (what) return `it differs from ${quote(base.name)} in its ${what}`;
  if (addsChecks(variant, base)) return `it has tests or checks that ${quote(base.name)} lacks`;
  if (!base.syntax) return `${quote(base.name)} is not read as dotprompt`;
  if (!isDeepStrictEqual(variant.untyped?.defaults, base.untyped?.defaults)) return "it has other defaults";
  const options = base.spec.parameters?.provider_options;
  if (options && !isDeepStrictEqual(options, variant.spec.parameters?.provider_options))
    return "it has other settings for its provider";
  return variant.spec.system_template?.includes("@metadata") ? "it reads its own front matter" : undefined;
}

/** dotprompt's variant is a whole prompt, and ours changes only the text and the settings. */
function settleVariant(variant: PromptSource, base: PromptSource | undefined, report: Report): PromptSource {
  const reason = reasonToStandAlone(variant, base);
  if (!reason) {
    const removed = Object.fromEntries(Object.keys(base?.spec.parameters ?? {}).map((name) => [name, null]));
    const spec = { ...variant.spec, parameters: { ...removed, ...variant.spec.parameters } };
    for (const field of CHECKS) delete spec[field];
    return { ...variant, spec };
  }
  const name = `${variant.name}.${variant.variant}`;
  const problem = `This variant is built as a prompt of its own, because ${reason}.`;
  report(dotpromptDiffers(variant.namePlace, { problem, advice: `Load it as ${quote(name)}.` }));
  return { ...variant, name, variant: undefined };
}

/** A project's entries, with its partials and variants settled. `isNamed` says if the config names a file's format. */
export function settleDotprompts(found: Entry[], isNamed: (file: string) => boolean, report: Report): Entry[] {
  const entries = settleFormats(found, isNamed, report);
  if (!entries.some(isDotprompt)) return entries;
  const bases = new Map<string, PromptSource>();
  // Two apps of one repository may each have a prompt of this name.
  const inHome = (entry: PromptSource): string => `${homeOf(fileOf(entry))}\0${entry.name}`;
  for (const entry of entries)
    if (entry.kind === "prompt" && entry.variant === undefined) bases.set(entry.name, entry).set(inHome(entry), entry);
  const baseOf = (variant: PromptSource): PromptSource | undefined =>
    bases.get(inHome(variant)) ?? bases.get(variant.name);
  return entries.map((entry) =>
    isDotprompt(entry) && entry.variant !== undefined ? settleVariant(entry, baseOf(entry), report) : entry,
  );
}
