import { existsSync } from "node:fs";
import { posix, resolve } from "node:path";
import { normalPath } from "../../../support/files.js";
import { quote } from "../../../support/wording.js";
import type { Range } from "../../diagnostics/place.js";
import { fileOf } from "../../formats/entries.js";
import type { ProjectSymbol } from "../../project/symbols/symbol.js";
import type { FileChange, Splice } from "../changes.js";
import type { PackSnapshot } from "../pack-snapshot.js";
import { buildObstacle, nameObstacle, reachObstacle } from "./obstacles.js";
import { type Reach, reachOf, type Spot, symbolsAt } from "./reach.js";

/** A rename that cannot be safe. The message gives the reason. */
export class RenameRefusal extends Error {}

function refuse(reason: string | undefined): void {
  if (reason !== undefined) throw new RenameRefusal(reason);
}

/** Where a name that comes from a file's name stands in its path. Hidden behind a folder's name, it has no place. */
function rangeInPath(path: string, name: string): Range | undefined {
  const start = path.replaceAll("\\", "/").lastIndexOf(`${name}.`);
  const end = start + name.length;
  return start < 0 || /[\\/]/.test(path.slice(end)) ? undefined : { start, end };
}

/** The `path` of each entry in a `fragments` list that leads to a file. */
function pathsTo(pack: PackSnapshot, target: string): { file: string; range: Range }[] {
  const { prompts, variants } = pack.build.sources;
  return [...prompts.values(), ...[...variants.values()].flat()].flatMap((prompt) =>
    (prompt.spec.fragments ?? []).flatMap(({ path }, index) => {
      const file = fileOf(prompt);
      const leadsThere = path && resolve(pack.root, normalPath(posix.dirname(file), path)) === target;
      return leadsThere ? { file, range: pack.symbols().rangeOf(prompt.place.at("fragments", index, "path")) } : [];
    }),
  );
}

/** The renaming of one name in every pack that it reaches. Making one throws what rules out any new name. */
export class Rename {
  readonly symbol: ProjectSymbol;
  private readonly reach: Reach;

  /** The packs must be built with the text that is to be edited. */
  constructor(
    private readonly packs: PackSnapshot[],
    spot: Spot,
  ) {
    const [symbol] = packs.flatMap((pack) => symbolsAt(pack, spot));
    if (!symbol) throw new RenameRefusal("There is no variable, fragment, tool or prompt here.");
    this.symbol = symbol;
    this.reach = reachOf(packs, [spot]);
    refuse(reachObstacle(this.reach, symbol, packs));
    const { path, offset = -1 } = spot;
    const isAlias = this.reach.references.some(
      (each) => each.isIndirect && each.path === path && each.start <= offset && offset <= each.end && each.end > 0,
    );
    if (isAlias) refuse(`This is another name for ${quote(symbol.name)}. Rename it where it is defined.`);
  }

  /** The changes that give it a new name. They are tried out first, and refused if they would change a meaning. */
  to(name: string): FileChange[] {
    if (name === this.symbol.name) return [];
    refuse(nameObstacle(this.symbol, name));
    const changes = this.changesFor(name);
    this.tryOut(changes, name);
    return changes;
  }

  private changesFor(name: string): FileChange[] {
    const old = this.symbol.name;
    const changes = new Map<string, FileChange>();
    const changeOf = (pack: PackSnapshot, file: string): FileChange => {
      const path = resolve(pack.root, file);
      const change = changes.get(path) ?? { path, before: pack.symbols().textOf(file), splices: [] };
      changes.set(path, change);
      return change;
    };
    const add = ({ splices }: FileChange, splice: Splice): void => {
      if (!splices.some(({ start }) => start === splice.start)) splices.push(splice);
    };

    for (const { pack, path, file, start, end, isIndirect, isDefinition } of this.reach.references) {
      if (!isIndirect) add(changeOf(pack, file), { start, end, text: name });
      if (!isIndirect || !isDefinition) continue;
      const range = rangeInPath(path, old);
      if (!range) throw new RenameRefusal(`${quote(old)} is named after the folder of ${file}. Rename that instead.`);
      const movedTo = resolve(path.slice(0, range.start) + name + path.slice(range.end));
      if (existsSync(movedTo)) refuse(`${file} would have to move to ${pack.fileAt(movedTo)}, which exists.`);
      changeOf(pack, file).movedTo = movedTo;
      for (const other of this.packs)
        for (const { file: holder, range: value } of pathsTo(other, path)) {
          const within = rangeInPath(other.symbols().textOf(holder).slice(value.start, value.end), old);
          if (within)
            add(changeOf(other, holder), {
              start: value.start + within.start,
              end: value.start + within.end,
              text: name,
            });
        }
    }
    for (const { splices } of changes.values()) splices.sort((a, b) => a.start - b.start);
    return [...changes.values()];
  }

  /** Afterwards the new name must lead to just as many places, or it has met another name or left a use behind. */
  private tryOut(changes: FileChange[], name: string): void {
    const after = this.packs.map((pack) => pack.after(changes));
    const changeAt = new Map(changes.map((change) => [change.path, change]));
    const spots = this.reach.references.flatMap(({ path, start, isIndirect, isDefinition }): Spot[] => {
      const { splices = [], movedTo = path } = changeAt.get(path) ?? {};
      if (isIndirect) return isDefinition ? [{ path: movedTo }] : [];
      const earlier = splices.filter(({ end }) => end <= start);
      const growth = earlier.reduce((sum, splice) => sum + splice.text.length - (splice.end - splice.start), 0);
      return [{ path: movedTo, offset: start + growth }];
    });
    const shapeOf = ({ symbols, references }: Reach): string =>
      JSON.stringify([references.length, symbols.map(({ symbol }) => symbol.kind).sort()]);
    for (const [index, pack] of this.packs.entries()) refuse(buildObstacle(pack, after[index] ?? pack));
    if (shapeOf(reachOf(after, spots)) !== shapeOf(this.reach))
      refuse(`${quote(name)} already means something else where ${quote(this.symbol.name)} is used.`);
  }
}
