import { resolve } from "node:path";
import { compact } from "../../runtime/objects.js";
import { nearest, quote, suggestionIn } from "../../support/wording.js";
import { RAW_BLOCK } from "../../template/source/escape.js";
import { toDiagnostics } from "../diagnostics/diagnostic.js";
import type { Finding } from "../diagnostics/finding.js";
import type { Range } from "../diagnostics/place.js";
import type { Diagnostic } from "../diagnostics/types.js";
import { fileOf, pathInFragments } from "../formats/entries.js";
import { codeSpans } from "../link/code-spans.js";
import type { ProjectSymbol } from "../project/symbols/symbol.js";
import type { FileChange, Splice } from "./changes.js";
import { declaring } from "./declare.js";
import type { PackSnapshot } from "./pack-snapshot.js";
import { nameObstacle } from "./rename/obstacles.js";

export interface QuickFix {
  title: string;
  /** What it mends. Its file is from the project's root. */
  diagnostic: Diagnostic;
  changes: FileChange[];
}

/** A finding in a file, as an editor holds that. */
interface Fault {
  pack: PackSnapshot;
  finding: Finding;
  file: string;
  text: string;
  range: Range;
}

type Fixer = (fault: Fault) => Omit<QuickFix, "diagnostic">[];

/** A fragment may lack a declaration in hundreds of prompts. */
const MOST_FAULTS = 20;
const MOST_PROMPTS = 5;

const overlap = (a: Range, b: Range): boolean => a.start <= b.end && b.start <= a.end;

const inFile = ({ pack, file, text }: Fault, ...splices: Splice[]): FileChange[] => [
  { path: resolve(pack.root, file), before: text, splices },
];

const symbolsIn = ({ pack, file, range }: Fault, kind: ProjectSymbol["kind"]): ProjectSymbol[] =>
  pack
    .symbols()
    .namesIn(file)
    .flatMap((name) => (overlap(name.range, range) ? name.symbols : []))
    .filter((symbol) => symbol.kind === kind);

/** A fault's range may be a whole tag or path, so the misspelled word is looked for in it. */
const takeSuggestion: Fixer = (fault) => {
  const { finding, text, range } = fault;
  const meant = suggestionIn(finding.hint);
  if (meant === undefined) return [];
  const marked = text.slice(range.start, range.end);
  const words = [/[\p{L}\p{M}\p{N}_$./-]+/gu, /[\p{L}\p{M}\p{N}_$-]+/gu].flatMap((word) => [...marked.matchAll(word)]);
  const named = words.filter(([word]) => finding.message.includes(quote(word)));
  const word = [...named, ...words].find(([each]) => nearest(each, [meant]));
  if (!word) return [];
  const start = range.start + word.index;
  const changes = inFile(fault, { start, end: start + word[0].length, text: meant });
  return [{ title: `Change to ${quote(meant)}`, changes }];
};

function declaration(pack: PackSnapshot, { name, owner = "" }: ProjectSymbol): ReturnType<Fixer> {
  const entry = pack.entries().get(owner);
  const linked = pack.build.prompts.find(({ source }) => source === entry);
  const variable = linked?.variables.find(({ value, declaration }) => value.name === name && !declaration);
  if (!linked || !variable) return [];
  const file = fileOf(linked.source);
  const before = pack.symbols().textOf(file);
  const declared = compact({ name, type: variable.value.type, required: variable.value.required ? undefined : false });
  const splice = declaring(pack, linked.source, declared);
  if (!splice) return [];
  const change = { path: resolve(pack.root, file), before, splices: [splice] };
  return [{ title: `Declare ${quote(name)} in ${file}`, changes: [change] }];
}

const declareVariable: Fixer = (fault) => {
  const { pack, finding } = fault;
  if (!["variable-undeclared", "variable-in-code"].includes(finding.code)) return [];
  let tag = finding.place;
  while (tag?.includedFrom) tag = tag.includedFrom;
  const isAtFault = ({ name, owner = "" }: ProjectSymbol): boolean => {
    const prompt = pack.entries().get(owner);
    return !!prompt && finding.message.includes(quote(name)) && pack.filesOf(prompt).includes(tag?.source.file ?? "");
  };
  const symbols = symbolsIn(fault, "variable").filter(isAtFault);
  return symbols.slice(0, MOST_PROMPTS).flatMap((symbol) => declaration(pack, symbol));
};

const createFragment: Fixer = (fault) => {
  const { pack, finding } = fault;
  if (!["fragment-missing", "import-missing"].includes(finding.code)) return [];
  const included = pack.folderFor("fragments");
  // The root's `fragments` folder is searched even if the config does not include it.
  const folder = included && pathInFragments(`${included}/file`) !== undefined ? included : "fragments";
  return symbolsIn(fault, "fragment").flatMap((symbol) => {
    const file = `${folder}/${symbol.name}.md`;
    const isMissing = finding.message.includes(quote(symbol.name).slice(0, -1)) && !pack.build.sources.exists(file);
    if (!isMissing || nameObstacle(symbol, symbol.name)) return [];
    return { title: `Create ${file}`, changes: [{ path: resolve(pack.root, file), before: undefined, splices: [] }] };
  });
};

/** The faults that braces cause when they are meant as text. */
const BRACE_CODES = [
  "tag-invalid",
  "tag-unclosed",
  "helper-unknown",
  "block-unknown",
  "variable-in-code",
  "variable-undeclared",
];

const makeRaw: Fixer = (fault) => {
  const { pack, finding, file, text, range } = fault;
  if (!BRACE_CODES.includes(finding.code)) return [];
  const holds = ({ start, end }: Range): boolean => start <= range.start && range.start < end;
  const wrap = (what: string, { start, end }: Range): ReturnType<Fixer>[number] => ({
    title: `Make this ${what} a raw block`,
    changes: inFile(fault, { start, end: start, text: RAW_BLOCK.opener }, { start: end, end, text: RAW_BLOCK.closer }),
  });
  const symbols = pack.symbols();
  const tag = symbols.tagsIn(file).find((each) => holds(each.range));
  if (!tag || !symbols.takesRawBlocks(file)) return [];
  // Backticks in two strings of one file make no span, and neither does a fence that is never closed.
  const code = symbols.inTemplates(file, (template) =>
    codeSpans(template).filter(({ end }) => /[`~]/.test(template.charAt(end - 1))),
  );
  // A brace next to the raw block's own would join them.
  let { start, end } = tag.range;
  while (text[start - 1] === "{") start--;
  while (text[end] === "}") end++;
  return [...code.filter(holds).map((span) => wrap("code", span)), wrap("tag", { start, end })];
};

/** The fault of a field is marked at its variable. */
const withRestOfPath = ({ start, end }: Range, text: string): Range => ({
  start,
  end: end + (/^\.[^\s{}()]*/.exec(text.slice(end))?.[0].length ?? 0),
});

const FIXERS = [takeSuggestion, declareVariable, createFragment, makeRaw];

/** The fixes for the faults that touch a range or its tag, the likeliest first. The pack must be built with the file's text. */
export function quickFixes(pack: PackSnapshot, file: string, asked: Range): QuickFix[] {
  const symbols = pack.symbols();
  const text = symbols.textOf(file);
  const tag = symbols.tagsIn(file).find(({ range }) => overlap(range, asked));
  const faults = pack.build.findings.flatMap((finding): Fault[] => {
    if (finding.place?.source.file !== file) return [];
    const range = withRestOfPath(symbols.rangeOf(finding.place), text);
    return overlap(range, asked) || (tag && overlap(range, tag.range)) ? [{ pack, finding, file, text, range }] : [];
  });
  const fixes = new Map<string, QuickFix>();
  for (const fault of faults.slice(0, MOST_FAULTS))
    for (const diagnostic of toDiagnostics([fault.finding]))
      for (const fix of FIXERS.flatMap((fixer) => fixer(fault)))
        fixes.set(JSON.stringify([fix.title, fix.changes.map(({ splices }) => splices)]), { ...fix, diagnostic });
  return [...fixes.values()];
}
