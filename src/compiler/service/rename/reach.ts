import { resolve } from "node:path";
import type { ProjectSymbol, SymbolReference } from "../../project/symbols/symbol.js";
import type { PackSnapshot } from "../pack-snapshot.js";

/** A name in a file, by its offset. A name that only the file's own name gives has none. */
export interface Spot {
  /** Absolute. */
  path: string;
  offset?: number;
}

export interface Reference extends SymbolReference {
  path: string;
  pack: PackSnapshot;
}

/** All that must be renamed together. */
export interface Reach {
  symbols: { pack: PackSnapshot; symbol: ProjectSymbol }[];
  /** By file and then by offset, each place once. */
  references: Reference[];
}

export function symbolsAt(pack: PackSnapshot, { path, offset }: Spot): ProjectSymbol[] {
  const file = pack.fileAt(path);
  const symbols = pack.symbols();
  if (!symbols.isSource(file)) return [];
  if (offset !== undefined) return symbols.symbolAt(file, offset)?.symbols ?? [];
  return symbols.entriesIn(file).flatMap(({ symbol, isIndirect }) => (isIndirect ? symbol : []));
}

/**
 * A name in a shared fragment is a variable of every prompt that inserts it, in any pack. So each reference is
 * followed to the other symbols that it names, until no new one turns up.
 */
export function reachOf(packs: PackSnapshot[], start: Spot[]): Reach {
  const known = new Map(packs.map((pack) => [pack, new Map<string, ProjectSymbol>()]));
  const references = new Map<string, Reference>();
  for (let spots = start; spots.length > 0; ) {
    const next: Spot[] = [];
    for (const [pack, symbols] of known) {
      const fresh = new Map(spots.flatMap((spot) => symbolsAt(pack, spot)).map((symbol) => [symbol.id, symbol]));
      for (const id of symbols.keys()) fresh.delete(id);
      if (fresh.size === 0) continue;
      for (const [id, symbol] of fresh) symbols.set(id, symbol);
      const files = [...new Set(spots.map(({ path }) => pack.fileAt(path)))];
      for (const reference of pack.symbols().referencesTo([...fresh.values()], files)) {
        const path = resolve(pack.root, reference.file);
        const key = `${reference.start}-${reference.end}:${path}`;
        if (references.has(key)) continue;
        references.set(key, { ...reference, path, pack });
        if (!reference.isIndirect) next.push({ path, offset: reference.start });
        else if (reference.isDefinition && reference.end === 0) next.push({ path });
      }
    }
    spots = next;
  }
  return {
    symbols: [...known].flatMap(([pack, symbols]) => Array.from(symbols.values(), (symbol) => ({ pack, symbol }))),
    references: [...references.values()].sort((a, b) => a.path.localeCompare(b.path) || a.start - b.start),
  };
}
