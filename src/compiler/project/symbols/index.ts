import { normalPath, type Overlays } from "../../../support/files.js";
import { type ClassifiedTag, classifyTags } from "../../../template/editing/tokens.js";
import type { Place, Range } from "../../diagnostics/place.js";
import { type Entry, isInOurFormat } from "../../formats/entries.js";
import { type Completions, completionsAtMark, withMark } from "./completions.js";
import { type Built, Drafts } from "./drafts.js";
import { explainAll, type Hover } from "./explain.js";
import { fieldCompletions, fieldHover, type SourceText } from "./field-help.js";
import { definitionOf } from "./in-fields.js";
import { FileOffsets, rangeOfName } from "./offsets.js";
import { SymbolSearch } from "./search.js";
import type { Occurrence, ProjectSymbol, SymbolReference } from "./symbol.js";
import { type IndexedTemplate, templatesOf } from "./templates.js";

/** A name in a file. */
export interface NameAt {
  range: Range;
  /** A name in a fragment is a variable of each prompt that inserts it, and a pattern names several fragments. */
  symbols: ProjectSymbol[];
}

export interface Definition extends SymbolReference {
  symbol: ProjectSymbol;
}

const FILE_START = { start: 0, end: 0 };

const lengthOf = ({ start, end }: Range): number => end - start;

/**
 * What the names in a pack's sources mean, with some unsaved text. Paths are from the project's root, and offsets are
 * in UTF-16 units of a file's text as an editor holds it.
 */
export class ProjectSymbols {
  private readonly overlays: Overlays;
  private readonly offsets = new Map<string, FileOffsets>();
  private readonly names = new Map<string, NameAt[]>();
  private knownSearch: SymbolSearch | undefined;

  constructor(
    private readonly build: Built,
    overlays: Overlays = new Map(),
    private readonly drafts = new Drafts(build),
  ) {
    this.overlays = new Map(Array.from(overlays, ([path, text]) => [normalPath(path), text]));
  }

  /** The same build with other unsaved text. All that is known about the other files is kept. */
  with(overlays: Overlays): ProjectSymbols {
    return new ProjectSymbols(this.build, overlays, this.drafts);
  }

  /** Whether the pack reads this file, or would once it is saved. */
  isSource(file: string): boolean {
    return this.drafts.isSource(file);
  }

  /** The text that a file's offsets count. */
  textOf(file: string): string {
    return this.overlays.get(file) ?? this.build.textOf(file);
  }

  /** Every name in a file, in order. */
  namesIn(file: string): NameAt[] {
    let names = this.names.get(file);
    if (names) return names;
    const byRange = new Map<string, { range: Range; symbols: Map<string, ProjectSymbol> }>();
    for (const occurrence of this.search.inFile(file)) {
      const { start, end } = this.located(occurrence);
      if (start === end) continue;
      const name = byRange.get(`${start}-${end}`) ?? { range: { start, end }, symbols: new Map() };
      byRange.set(`${start}-${end}`, name);
      name.symbols.set(occurrence.symbol.id, this.search.described(occurrence.symbol));
    }
    names = Array.from(byRange.values(), ({ range, symbols }) => ({ range, symbols: [...symbols.values()] }));
    names.sort((a, b) => a.range.start - b.range.start);
    this.names.set(file, names);
    return names;
  }

  /** The name that an offset is in, or at the end of. In `persona_{{region}}`, the selector wins over the pattern. */
  symbolAt(file: string, offset: number): NameAt | undefined {
    const around = this.namesIn(file).filter(({ range }) => range.start <= offset && offset <= range.end);
    return around.sort((a, b) => lengthOf(a.range) - lengthOf(b.range))[0];
  }

  /** Where the name at an offset is declared. A helper, an undeclared variable and a missing fragment have no place. */
  definitions(file: string, offset: number): SymbolReference[] {
    return this.find(this.symbolAt(file, offset)?.symbols ?? [], [file], true);
  }

  /** Its definitions and uses, in every branch and for every environment and model, by file and then by offset. */
  references(file: string, offset: number): SymbolReference[] {
    return this.referencesTo(this.symbolAt(file, offset)?.symbols ?? [], [file]);
  }

  /** As `references`, for symbols that this object found in these files. */
  referencesTo(symbols: ProjectSymbol[], files: string[]): SymbolReference[] {
    return this.find(symbols, files, false);
  }

  /** What there is to say about the name or the key at an offset. */
  hover(file: string, offset: number): Hover | undefined {
    const name = this.symbolAt(file, offset);
    if (!name) return fieldHover(this.sourceText(file), offset);
    return { range: name.range, explanations: explainAll(name.symbols, this.search) };
  }

  /** Undefined where nothing can be suggested, as in prose. */
  completions(file: string, offset: number): Completions | undefined {
    if (!this.drafts.isSource(file)) return undefined;
    const marked = new Map(this.overlays).set(file, withMark(this.textOf(file), offset));
    const names = completionsAtMark(new SymbolSearch(this.drafts.view(marked)), file, offset);
    return names ?? fieldCompletions(this.sourceText(file), offset);
  }

  /** The prompts, fragments and tools of a file, each with the place of its name. */
  entriesIn(file: string): Definition[] {
    return this.search.view.entriesIn(file).map((entry) => this.definition(entry));
  }

  /** The pack's first prompts, fragments and tools whose names pass a test. Finding a place takes time. */
  entriesNamed(isWanted: (name: string) => boolean, most: number): Definition[] {
    const entries = this.search.view.entries().filter(({ name }) => isWanted(name));
    return entries.slice(0, most).map((entry) => this.definition(entry));
  }

  rangeOf(place: Place): Range {
    return this.offsetsOf(place.source.file).inFile(place.source.locate(place));
  }

  /** The tags of a file's templates and the words in them, in order, for highlighting. */
  tagsIn(file: string): ClassifiedTag[] {
    const tags = this.templatesIn(file).flatMap(({ text, place }) =>
      classifyTags(text).map(({ kind, range, tokens }) => ({
        kind,
        range: this.rangeOf(place.within(range)),
        tokens: tokens.map((token) => ({ ...token, range: this.rangeOf(place.within(token.range)) })),
      })),
    );
    // A YAML alias uses one template twice.
    const distinct = new Map(tags.map((tag) => [tag.range.start, tag]));
    return [...distinct.values()].sort((a, b) => a.range.start - b.range.start);
  }

  /** What `find` finds in each of a file's templates in our own language, as ranges of the file. */
  inTemplates(file: string, find: (template: string) => Range[]): Range[] {
    return this.templatesIn(file).flatMap(({ text, place }) =>
      find(text).map((range) => this.rangeOf(place.within(range))),
    );
  }

  /** A file that another tool also reads must keep to that tool's tags. */
  takesRawBlocks(file: string): boolean {
    return this.search.view.entriesIn(file).every(isInOurFormat);
  }

  private templatesIn(file: string): IndexedTemplate[] {
    const { view } = this.search;
    const templates = view.entriesIn(file).flatMap((entry) => {
      if (entry.kind === "tool") return [];
      return templatesOf(entry, entry.kind === "prompt" ? view.forms(entry.name)[0] : undefined);
    });
    return templates.filter(({ dialect }) => !dialect);
  }

  private sourceText(file: string): SourceText {
    return { file, text: this.textOf(file), entries: this.search.view.entriesIn(file) };
  }

  private definition(entry: Entry): Definition {
    const occurrence = definitionOf(entry);
    return { ...this.located(occurrence), symbol: occurrence.symbol };
  }

  private get search(): SymbolSearch {
    this.knownSearch ??= new SymbolSearch(this.drafts.view(this.overlays));
    return this.knownSearch;
  }

  private find(symbols: ProjectSymbol[], files: string[], onlyDefinitions: boolean): SymbolReference[] {
    const references = new Map<string, SymbolReference>();
    for (const occurrence of this.search.occurrences(symbols, files, onlyDefinitions)) {
      const reference = this.located(occurrence);
      if (reference.isDefinition || lengthOf(reference) > 0)
        references.set(`${reference.file}:${reference.start}`, reference);
    }
    return [...references.values()].sort((a, b) => (a.file === b.file ? a.start - b.start : a.file < b.file ? -1 : 1));
  }

  private located({ symbol, place, written, isDefinition = false }: Occurrence): SymbolReference {
    const { file } = place.source;
    const range = rangeOfName(place, written);
    const isIndirect = !range || written !== symbol.name;
    return { file, ...(range ? this.offsetsOf(file).inFile(range) : FILE_START), isDefinition, isIndirect };
  }

  private offsetsOf(file: string): FileOffsets {
    const offsets = this.offsets.get(file) ?? new FileOffsets(this.textOf(file));
    this.offsets.set(file, offsets);
    return offsets;
  }
}
