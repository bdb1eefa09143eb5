import { parseDialect } from "../../../dialects/parsers.js";
import { type DialectName, type Mention, TemplateSyntaxError } from "../../../dialects/template.js";
import { classifyTags, readPath } from "../../../template/editing/tokens.js";
import { isHelperName } from "../../../template/helpers/index.js";
import type { Scopes } from "../../../template/scope.js";
import type { InclusionNode, SourceNode } from "../../../template/source/nodes.js";
import { parseIn } from "../../../template/source/syntaxes.js";
import { bareName, type Expression, type Name } from "../../../template/tree.js";
import { expressionsIn, subexpressions, walk } from "../../../template/walk.js";
import type { Place } from "../../diagnostics/place.js";
import { libraries } from "../../dialects.js";
import type { FragmentSource, PromptSource } from "../../formats/entries.js";
import { eachTemplateField } from "../../formats/template-fields.js";
import { mapTexts } from "../../link/sections.js";

/** Something in a template, with the blocks of that template around it. */
interface Scoped<T> {
  item: T;
  blocks: Scopes;
}

/** All that a template names, in every branch and for every environment and model. */
export interface TemplateNames {
  /** Paths and helper calls, at any depth. */
  expressions: Scoped<Expression>[];
  inclusions: Scoped<InclusionNode>[];
  /** Tags that are one plain name, which a prompt's `fragments` list may make a fragment's. */
  bareTags: Scoped<InclusionNode>[];
  parameters: Name[];
  /** The variables of a template in another language. */
  readings: Mention[];
}

const inclusionOf = (name: Required<Name>): InclusionNode => ({
  kind: "inclusion",
  name,
  args: [],
  isVerbatim: true,
  range: name.range,
});

/** The tree has nothing of a broken tag, but its words still name things. */
function addBrokenTag(names: TemplateNames, source: string, node: SourceNode, blocks: Scopes): void {
  const { start, end } = node.range;
  const tokens = classifyTags(source.slice(start, end))[0]?.tokens ?? [];
  for (const { kind, text, range: inTag } of tokens) {
    const range = { start: start + inTag.start, end: start + inTag.end };
    const path = kind === "path" ? readPath({ text, range }) : undefined;
    if (path) names.expressions.push({ item: path, blocks });
    if (kind === "helper" && isHelperName(text))
      names.expressions.push({ item: { kind: "call", helper: text, args: [], helperRange: range }, blocks });
    if (kind === "fragment" && !/[{}]/.test(text))
      names.inclusions.push({ item: inclusionOf({ text, range }), blocks });
  }
}

function addNode(names: TemplateNames, node: SourceNode, blocks: Scopes): void {
  for (const item of expressionsIn(node).flatMap(subexpressions)) names.expressions.push({ item, blocks });
  if (node.kind === "inclusion") names.inclusions.push({ item: node, blocks });
  if (node.kind === "block") names.parameters.push(...node.branches.flatMap(({ parameters }) => parameters));
  if (node.kind !== "value") return;
  const text = bareName(node.expression);
  const { range } = node.expression;
  if (text && range) names.bareTags.push({ item: inclusionOf({ text, range }), blocks });
}

function readingsIn(dialect: DialectName, text: string): Mention[] {
  try {
    const { readings, mentions } = parseDialect(dialect, text, libraries).outline();
    return mentions ?? readings;
  } catch (error) {
    // The build reports it.
    if (error instanceof TemplateSyntaxError || error instanceof RangeError) return [];
    throw error;
  }
}

const templateOfParameter = new WeakMap<Name, IndexedTemplate>();

/** The template that binds a block parameter. A fragment can read one from the template that inserts it. */
export const binderOf = (parameter: Name): IndexedTemplate | undefined => templateOfParameter.get(parameter);

export class IndexedTemplate {
  private known: TemplateNames | undefined;

  constructor(
    readonly entry: PromptSource | FragmentSource,
    readonly text: string,
    readonly place: Place,
    /** Its language, unless that is our own. */
    readonly dialect?: DialectName,
  ) {}

  /** It is parsed when this is first asked. */
  get names(): TemplateNames {
    if (this.known) return this.known;
    const names: TemplateNames = { expressions: [], inclusions: [], bareTags: [], parameters: [], readings: [] };
    if (this.dialect) names.readings = readingsIn(this.dialect, this.text);
    else
      walk(parseIn(this.entry.syntax, this.text).nodes, (node, blocks) =>
        node.kind === "error" ? addBrokenTag(names, this.text, node, blocks) : addNode(names, node, blocks),
      );
    for (const parameter of names.parameters) templateOfParameter.set(parameter, this);
    this.known = names;
    return names;
  }
}

function eachTemplate(prompt: PromptSource, visit: (value: unknown, place: Place) => void): void {
  const { spec, place } = prompt;
  eachTemplateField(prompt, visit);
  for (const [name, { items }] of Object.entries(prompt.hasPlainSections ? {} : (spec.sections ?? {})))
    mapTexts(items, place.at("sections", name, "items"), (text, at) => {
      visit(text, at);
      return text;
    });
}

type Language = PromptSource["spec"]["template_format"];

function findTemplates(entry: PromptSource | FragmentSource, language: Language): IndexedTemplate[] {
  if (entry.kind === "fragment") return [new IndexedTemplate(entry, entry.spec.content, entry.body)];
  if (language === "none") return [];
  const dialect = language === "handlebars" ? undefined : language;
  const templates: IndexedTemplate[] = [];
  eachTemplate(entry, (text, place) => {
    if (typeof text === "string") templates.push(new IndexedTemplate(entry, text, place, dialect));
  });
  return templates;
}

/** An entry is the same object for as long as its file's bytes are, so this lasts from build to build. */
const indexed = new WeakMap<PromptSource | FragmentSource, { language: Language; templates: IndexedTemplate[] }>();

/** A variant that names no language has that of its prompt, `base`. */
export function templatesOf(entry: PromptSource | FragmentSource, base?: PromptSource): IndexedTemplate[] {
  const language = entry.kind === "prompt" ? (entry.spec.template_format ?? base?.spec.template_format) : undefined;
  let known = indexed.get(entry);
  if (!known || known.language !== language) {
    known = { language, templates: findTemplates(entry, language) };
    indexed.set(entry, known);
  }
  return known.templates;
}
