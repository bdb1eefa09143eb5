import type { VariableSpec } from "../../../format/index.js";
import { schemasAt, textOfKeyword } from "../../../template/editing/schema.js";
import type { Entry, FragmentSource, PromptSource } from "../../formats/entries.js";
import { declaredType } from "../../formats/variable-values.js";
import { definitionOf, occurrencesInFields } from "./in-fields.js";
import { occurrencesInTemplate } from "./in-templates.js";
import { mayLeadTo } from "./leads.js";
import type { Occurrence, ProjectSymbol } from "./symbol.js";
import type { ProjectView } from "./view.js";
import { Root, type Visit } from "./visits.js";

export const declarationsOf = ({ forms }: Root): VariableSpec[] => forms.flatMap(({ spec }) => spec.variables ?? []);

export const occurrencesOf = (root: Root): Occurrence[] => [
  ...root.forms.flatMap((form) => occurrencesInFields(form, root)),
  ...root.visits.flatMap(occurrencesInTemplate),
];

/** Finds occurrences in one view, and looks at no more prompts than a question needs. */
export class SymbolSearch {
  private readonly roots = new Map<Entry, Root>();
  private readonly rootsById = new Map<string, Root>();
  private everyRoot: Root[] | undefined;

  constructor(readonly view: ProjectView) {}

  rootOf(entry: PromptSource | FragmentSource): Root {
    const forms = entry.kind === "prompt" ? this.view.forms(entry.name) : [];
    const base = (forms.some((form) => form === entry) && forms[0]) || entry;
    const root = this.roots.get(base) ?? new Root(this.view, base);
    this.roots.set(base, root);
    this.rootsById.set(root.id, root);
    return root;
  }

  /** Each way in which an entry's templates are reached. */
  visitsTo(entry: PromptSource | FragmentSource): Visit[] {
    const among = (roots: Root[]): Visit[] =>
      roots.flatMap(({ visits }) => visits.filter(({ template }) => template.entry === entry));
    const reached = entry.kind === "fragment" ? among(this.rootsAmong(mayLeadTo(entry, this.view))) : [];
    return reached.length > 0 ? reached : among([this.rootOf(entry)]);
  }

  inFile(file: string): Occurrence[] {
    return this.view.entriesIn(file).flatMap((entry) => {
      if (entry.kind === "tool") return definitionOf(entry);
      const inFields = entry.kind === "prompt" ? occurrencesInFields(entry, this.rootOf(entry)) : [];
      return [definitionOf(entry), ...inFields, ...this.visitsTo(entry).flatMap(occurrencesInTemplate)];
    });
  }

  /** Every occurrence of symbols that were found in `files`. With `onlyDefinitions`, few prompts need a look. */
  occurrences(symbols: ProjectSymbol[], files: string[], onlyDefinitions: boolean): Occurrence[] {
    const ids = new Set(symbols.map(({ id }) => id));
    const has = (...kinds: ProjectSymbol["kind"][]): boolean => symbols.some(({ kind }) => kinds.includes(kind));
    const isAnywhere = has("argument") || (!onlyDefinitions && has("fragment", "tool", "helper"));
    const roots = isAnywhere ? this.allRoots() : symbols.flatMap(({ owner }) => this.rootsById.get(owner ?? "") ?? []);
    const candidates = [...new Set(roots)].flatMap(occurrencesOf);
    const entries = has("fragment", "tool", "prompt") ? this.view.entries() : [];
    const definitions = entries.map(definitionOf);
    const nearby = has("parameter") ? files.flatMap((file) => this.rootsThrough(file)).flatMap(occurrencesOf) : [];
    return [...definitions, ...candidates, ...nearby].filter(
      ({ symbol, isDefinition }) => ids.has(symbol.id) && (isDefinition || !onlyDefinitions),
    );
  }

  /** The declaration of a variable, or of the one that holds a field. */
  declarationOf({ owner = "", keys = [] }: ProjectSymbol): VariableSpec | undefined {
    const root = this.rootsById.get(owner);
    return root && declarationsOf(root).find(({ name }) => name === keys[0]);
  }

  /** A variable or a field with what its declaration says. */
  described(symbol: ProjectSymbol): ProjectSymbol {
    const variable = this.declarationOf(symbol);
    const keys = symbol.keys?.slice(1) ?? [];
    if (!variable) return symbol;
    if (keys.length === 0) return { ...symbol, detail: declaredType(variable), description: variable.description };
    const parts = schemasAt(variable.schema, keys);
    return { ...symbol, detail: textOfKeyword(parts, "type"), description: textOfKeyword(parts, "description") };
  }

  private rootsThrough(file: string): Root[] {
    const visits = this.view.entriesIn(file).flatMap((entry) => (entry.kind === "tool" ? [] : this.visitsTo(entry)));
    return [...new Set(visits.map(({ root }) => root))];
  }

  private allRoots(): Root[] {
    this.everyRoot ??= this.rootsAmong(this.view.entries());
    return this.everyRoot;
  }

  /** The prompts among these, then the fragments that none of those prompts leads to. */
  private rootsAmong(entries: Entry[]): Root[] {
    const { view } = this;
    const names = new Set(entries.flatMap(({ kind, name }) => (kind === "prompt" ? name : [])));
    const prompts = view.promptNames().flatMap((name) => (names.has(name) && view.forms(name)[0]) || []);
    const roots = prompts.map((prompt) => this.rootOf(prompt));
    const reached = new Set(roots.flatMap(({ visits }) => visits.slice(1).map(({ template }) => template.entry)));
    const unused = entries.flatMap((entry) => (entry.kind === "fragment" && !reached.has(entry) ? entry : []));
    return [...roots, ...unused.map((fragment) => this.rootOf(fragment))];
  }
}
