import { normalPath, type Overlays } from "../../../support/files.js";
import { type ClassifiedTag, classifyTags } from "../../../template/editing/tokens.js";
import type { Range } from "../../diagnostics/place.js";
import { type Completions, completionsAtMark, withMark } from "./completions.js";
import { type Built, Drafts } from "./drafts.js";
import { explainAll, type Hover } from "./explain.js";
import { FileOffsets, rangeOfName } from "./offsets.js";
import { SymbolSearch } from "./search.js";
import type { Occurrence, ProjectSymbol, SymbolReference } from "./symbol.js";
import { templatesOf } from "./templates.js";

/** A name in a file. */
export interface NameAt {
  range: Range;
  /** A name in a fragment is a variable of each prompt that inserts it, and a pattern names several fragments. */
  symbols: ProjectSymbol[];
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
    return this.find(file, offset, true);
  }

  /** Its definitions and uses, in every branch and for every environment and model, by file and then by offset. */
  references(file: string, offset: number): SymbolReference[] {
    return this.find(file, offset, false);
  }

  /** What there is to say about the name at an offset. */
  hover(file: string, offset: number): Hover | undefined {
    const name = this.symbolAt(file, offset);
    return name && { range: name.range, explanations: explainAll(name.symbols, this.search) };
  }

  /** Undefined where nothing can be suggested, as in prose. */
  completions(file: string, offset: number): Completions | undefined {
    if (!this.drafts.isSource(file)) return undefined;
    const marked = new Map(this.overlays).set(file, withMark(this.textOf(file), offset));
    return completionsAtMark(new SymbolSearch(this.drafts.view(marked)), file, offset);
  }

  /** The tags of a file's templates and the words in them, in order, for highlighting. */
  tagsIn(file: string): ClassifiedTag[] {
    const { view } = this.search;
    const templates = view.entriesIn(file).flatMap((entry) => {
      if (entry.kind === "tool") return [];
      return templatesOf(entry, entry.kind === "prompt" ? view.forms(entry.name)[0] : undefined);
    });
    const tags = templates.flatMap(({ text, place, dialect }) => {
      const inFile = (range: Range): Range => this.offsetsOf(file).inFile(place.source.locate(place.within(range)));
      return (dialect ? [] : classifyTags(text)).map(({ kind, range, tokens }) => ({
        kind,
        range: inFile(range),
        tokens: tokens.map((token) => ({ ...token, range: inFile(token.range) })),
      }));
    });
    // A YAML alias uses one template twice.
    const distinct = new Map(tags.map((tag) => [tag.range.start, tag]));
    return [...distinct.values()].sort((a, b) => a.range.start - b.range.start);
  }

  private get search(): SymbolSearch {
    this.knownSearch ??= new SymbolSearch(this.drafts.view(this.overlays));
    return this.knownSearch;
  }

  private find(file: string, offset: number, onlyDefinitions: boolean): SymbolReference[] {
    const symbols = this.symbolAt(file, offset)?.symbols ?? [];
    const references = new Map<string, SymbolReference>();
    for (const occurrence of this.search.occurrences(symbols, file, onlyDefinitions)) {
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
