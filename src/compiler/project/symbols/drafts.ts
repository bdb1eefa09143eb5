import { normalPath, type Overlays, toBytes } from "../../../support/files.js";
import { isError } from "../../diagnostics/finding.js";
import { type Entry, type EntryKind, fileOf, pathInFragments } from "../../formats/entries.js";
import { readSource } from "../../formats/read.js";
import { fragmentsAtPaths } from "../../publish/needs.js";
import type { Sources } from "../sources.js";
import { ProjectView } from "./view.js";

/** One build of one pack. */
export interface Built {
  sources: Sources;
  /** A file's text as the build read it, with its own line ends. It is empty for a file that is gone. */
  textOf(file: string): string;
}

function entriesByFile(sources: Sources): Map<string, Entry[]> {
  const prompts = [...sources.prompts.values(), ...[...sources.variants.values()].flat()];
  const withPaths = prompts.filter(({ spec }) => spec.fragments?.some(({ path }) => path));
  const fragments = [...sources.fragments.all, ...sources.nearbyFragments(), ...fragmentsAtPaths(withPaths, sources)];
  const byFile = new Map<string, Entry[]>();
  for (const entry of new Set([...prompts, ...fragments, ...sources.tools.values()]))
    byFile.set(fileOf(entry), [...(byFile.get(fileOf(entry)) ?? []), entry]);
  return byFile;
}

/** Makes views of a build. It reads only the files that are edited or broken, and each only when its text changes. */
export class Drafts {
  private readonly built: Map<string, Entry[]>;
  private readonly broken: string[];
  private readonly lastRead = new Map<string, { text: string; entries: Entry[] }>();

  constructor(private readonly build: Built) {
    this.built = entriesByFile(build.sources);
    const faulty = build.sources.findings.flatMap((finding) => (isError(finding) && finding.place?.source.file) || []);
    this.broken = [...new Set(faulty)].filter((file) => this.isSource(file));
  }

  /** Whether the pack reads this file, or would once it is saved. */
  isSource(file: string): boolean {
    return this.built.has(file) || this.build.sources.includes(file);
  }

  view(overlays: Overlays): ProjectView {
    const drafts = new Map<string, Entry[]>();
    for (const [path, text] of overlays) {
      const file = normalPath(path);
      if (this.isSource(file)) drafts.set(file, this.read(file, text));
    }
    for (const file of this.broken) if (!drafts.has(file)) drafts.set(file, this.read(file, this.build.textOf(file)));
    return new ProjectView(this.build.sources, this.built, drafts);
  }

  private read(file: string, text: string): Entry[] {
    const last = this.lastRead.get(file);
    if (last?.text === text) return last.entries;
    const isFragment =
      pathInFragments(file) !== undefined || this.built.get(file)?.every(({ kind }) => kind === "fragment");
    const expected: EntryKind | undefined = isFragment ? "fragment" : undefined;
    const format = this.build.sources.formatOf(file)?.name;
    // Diagnostics come from a build, so faults are not collected here.
    const entries = readSource(file, toBytes(text), { expected, format, mayGuess: true }, () => {});
    this.lastRead.set(file, { text, entries });
    return entries;
  }
}
