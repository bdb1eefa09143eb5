import rcompare from "semver/functions/rcompare.js";
import { fragmentDuplicate } from "../diagnostics/catalogue/fragments.js";
import { firstDefined, type Report } from "../diagnostics/finding.js";
import { type FragmentSource, fragmentNameOf, stemOf } from "../formats/entries.js";
import { readVersion } from "./version.js";

export const versionOf = (fragment: FragmentSource): string => readVersion(fragment.spec.version).version;

/** Fragments by name. One that names itself also answers to its file's name, which is all that other tools know. */
export class FragmentIndex {
  private readonly byName = new Map<string, FragmentSource[]>();
  private readonly byFileName = new Map<string, FragmentSource[]>();

  constructor(
    readonly all: FragmentSource[],
    report: Report,
  ) {
    for (const fragment of all) {
      const { name, namePlace } = fragment;
      const versions = this.byName.get(name) ?? [];
      const twin = versions.find((other) => rcompare(versionOf(other), versionOf(fragment)) === 0);
      if (twin) report(fragmentDuplicate(namePlace, { name }, firstDefined(twin.namePlace)));
      else
        this.byName.set(
          name,
          [...versions, fragment].sort((a, b) => rcompare(versionOf(a), versionOf(b))),
        );
      for (const alias of new Set([fragmentNameOf(namePlace.source.file), stemOf(namePlace.source.file)])) {
        this.byFileName.set(alias, [...(this.byFileName.get(alias) ?? []), fragment]);
      }
    }
  }

  /** Each version of the fragment, highest first. */
  named(name: string): FragmentSource[] | undefined {
    const aliased = this.byFileName.get(name);
    return this.byName.get(name) ?? (aliased?.length === 1 ? aliased : undefined);
  }

  names(): string[] {
    return [...this.byName.keys()];
  }
}
