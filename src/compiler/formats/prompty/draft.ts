import type { Values } from "../../../runtime/values.js";
import type { Report } from "../../diagnostics/finding.js";
import { type Path, Place } from "../../diagnostics/place.js";

/** A spec that is being written from a Prompty file. It remembers where each field came from, for diagnostics. */
export class Draft {
  readonly spec: Values = {};
  /** The place of `spec`, which leads to the user's own lines. */
  readonly place: Place;
  private readonly origins = new Map<string, Place>();

  constructor(
    /** The place of the front matter. */
    readonly root: Place,
    readonly version: 1 | 2,
    readonly report: Report,
  ) {
    const { file, text } = root.source;
    this.place = new Place({ file, text, locate: (place) => root.source.locate(this.originOf(place)) });
  }

  set(path: Path, value: unknown, origin: Place): void {
    if (value == null) return;
    let holder: object = this.spec;
    for (const [index, step] of path.slice(0, -1).entries()) {
      if (!Object.hasOwn(holder, step)) Reflect.set(holder, step, typeof path[index + 1] === "number" ? [] : {});
      holder = Reflect.get(holder, step);
    }
    Object.defineProperty(holder, path.at(-1) ?? "", { value, enumerable: true, writable: true, configurable: true });
    this.origins.set(JSON.stringify(path), origin);
  }

  private originOf({ path, part }: Place): Place {
    for (let length = path.length; length > 0; length--) {
      const origin = this.origins.get(JSON.stringify(path.slice(0, length)));
      if (origin) return new Place(origin.source, [...origin.path, ...path.slice(length)], part ?? origin.part);
    }
    return this.root;
  }
}
