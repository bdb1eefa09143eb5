import rcompare from "semver/functions/rcompare.js";
import { fragmentDuplicate } from "../diagnostics/catalogue/fragments.js";
import { firstDefined, type Report } from "../diagnostics/finding.js";
import { homeOf } from "../formats/dotprompt/index.js";
import { type FragmentSource, fileOf, fragmentNameOf, stemOf } from "../formats/entries.js";
import { foldersAbove } from "./reach.js";
import { readVersion } from "./version.js";

export const versionOf = (fragment: FragmentSource): string => readVersion(fragment.spec.version).version;

/** Each Genkit app of a repository has its own partials. */
const areApart = (one: FragmentSource, other: FragmentSource): boolean =>
  !!one.syntax && !!other.syntax && homeOf(fileOf(one)) !== homeOf(fileOf(other));

/** Of several apps' partials, the one in the nearest folder above a prompt. */
function visibleFrom(from: string, namesakes: FragmentSource[]): FragmentSource[] {
  if (namesakes.length < 2 || !namesakes.every(({ syntax }) => syntax)) return namesakes;
  const inFolder = (folder: string): FragmentSource[] => namesakes.filter((one) => homeOf(fileOf(one)) === folder);
  return foldersAbove(from).flatMap(inFolder).slice(0, 1);
}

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
      const twin = versions.find(
        (other) => rcompare(versionOf(other), versionOf(fragment)) === 0 && !areApart(fragment, other),
      );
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

  /** Each version of the fragment, highest first. `from` is the file of the prompt that asks. */
  named(name: string, from = "."): FragmentSource[] | undefined {
    const versions = this.byName.get(name);
    if (versions) return visibleFrom(from, versions);
    const aliased = visibleFrom(from, this.byFileName.get(name) ?? []);
    return aliased.length === 1 ? aliased : undefined;
  }

  names(): string[] {
    return [...this.byName.keys()];
  }
}
