export type Path = readonly (string | number)[];

/** Offsets into a file's text, in UTF-16 units. */
export interface Range {
  start: number;
  end: number;
}

/** One document of a source file. */
export interface Source {
  /** Relative to the project's root, with forward slashes. */
  readonly file: string;
  readonly text: string;
  locate(place: Place): Range;
}

/** Where a value came from. It is only a path until a diagnostic needs it, because finding positions is slow. */
export class Place {
  constructor(
    readonly source: Source,
    readonly path: Path = [],
    /** The field's name, or a range of its string value. Without this, the whole value. */
    readonly part?: "key" | Range,
    /** The tag that inserted the fragment which holds this place. */
    readonly includedFrom?: Place,
  ) {}

  at(...path: Path): Place {
    return new Place(this.source, this.path.concat(path), undefined, this.includedFrom);
  }

  key(...path: Path): Place {
    return new Place(this.source, this.path.concat(path), "key", this.includedFrom);
  }

  within({ start, end }: Range): Place {
    return new Place(this.source, this.path, { start, end }, this.includedFrom);
  }

  via(tag: Place): Place {
    return new Place(this.source, this.path, this.part, tag);
  }
}

/** Text that stands in its file as it is, from `offset` on. */
export function textPlace(file: string, text: string, offset = 0): Place {
  const locate = ({ part }: Place): Range =>
    typeof part === "object" ? { start: offset + part.start, end: offset + part.end } : { start: offset, end: offset };
  return new Place({ file, text, locate });
}

/** A path as authors write it, such as `spec.variables[0].name`. */
export const pathText = (path: Path): string =>
  path.map((step, index) => (typeof step === "number" ? `[${step}]` : index > 0 ? `.${step}` : step)).join("");
