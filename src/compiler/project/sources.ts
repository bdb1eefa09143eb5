import { posix } from "node:path";
import { type Files, normalPath } from "../../support/files.js";
import { caseFilesOf } from "../cases/case-files.js";
import { fileMissing, fileUnrecognised } from "../diagnostics/catalogue/files.js";
import { promptDuplicate, variantOrphan } from "../diagnostics/catalogue/manifests.js";
import { toolDuplicate } from "../diagnostics/catalogue/references.js";
import { type Finding, firstDefined, isError } from "../diagnostics/finding.js";
import { textPlace } from "../diagnostics/place.js";
import { settleDotprompts } from "../formats/dotprompt/project.js";
import {
  type Entry,
  type EntryKind,
  type FragmentSource,
  fileOf,
  fragmentNameOf,
  type Pinned,
  type PromptSource,
  pathInFragments,
  type ToolSource,
} from "../formats/entries.js";
import { isSameTool, keyOfTool, withToolKeys } from "../formats/inline-tools.js";
import { withFolderNames } from "./folder-names.js";
import type { FormatChoice } from "./format-choice.js";
import { FragmentIndex } from "./fragment-index.js";
import { isGlob, pathMatcher } from "./glob.js";
import { DEFAULT_FOLDERS, exclusionsOf, filesMatching, type Include, isExclusion } from "./includes.js";
import type { Imports } from "./lockfile.js";
import { partsAmong } from "./parts.js";
import { type FileCache, isSourceFile, isWorthMention, loadFile } from "./read-file.js";
import { SchemaFiles } from "./schemas/index.js";
import { unreadable } from "./unreadable.js";

export interface SourceOptions {
  /** Without this, those of the default folders that exist. */
  include?: Include[];
  formatOf?: FormatChoice;
  /** Entries that no file holds. */
  entries?: Entry[];
  /** Entries that stand in place of any file's entry of the same kind and name. */
  replacements?: Entry[];
  /** What the project has from a hub. */
  imports?: Imports;
  cache?: FileCache;
  /** Leaves each schema as it is written, for a file that is opened apart from those that it refers to. */
  keepsReferences?: boolean;
}

/** All that building one prompt may ask about the rest of its project. `from` is the prompt's file. */
export interface Library {
  /** Each version of a fragment, highest first. */
  fragmentsNamed(name: string, from: string): FragmentSource[];
  fragmentNames(from: string): string[];
  /** `name` is what the prompt calls it. */
  fragmentAt(file: string, name: string): FragmentSource | undefined;
  /** Undefined for a project that uses no hub. */
  pinned(): Pinned | undefined;
  filesBelow(folder: string): string[];
  exists(path: string): boolean;
  isFile(path: string): boolean;
  readAsset(file: string): Uint8Array;
  toolNamed(name: string): ToolSource | undefined;
  toolNames(): string[];
}

const isFragment = (entry: Entry): entry is FragmentSource => entry.kind === "fragment";

/** A broken file's faults are reported, so the tags that use it need no error of their own. */
function standInFor(file: string): FragmentSource {
  const place = textPlace(file, "");
  return { kind: "fragment", name: fragmentNameOf(file), namePlace: place, spec: { content: "" }, body: place };
}

/** One reading of a project's sources. */
export class Sources implements Library {
  readonly findings: Finding[] = [];
  readonly prompts = new Map<string, PromptSource>();
  /** Each prompt's files for particular models. */
  readonly variants = new Map<string, PromptSource[]>();
  readonly tools = new Map<string, ToolSource>();
  readonly fragments: FragmentIndex;
  readonly formatOf: FormatChoice;
  /** A file was too broken to read, so a name that seems undefined may be in it. */
  isIncomplete = false;

  private readonly loaded = new Map<string, Entry[]>();
  /** What reading each file found. */
  private readonly faults = new Map<string, Finding[]>();
  private readonly folders = new Map<string, FragmentIndex>();
  /** What the project includes, without what it leaves out. */
  readonly included: string[];
  /** The same, to look up. An Arena config names each of its files. */
  private readonly includedPaths: ReadonlySet<string>;
  private readonly isExcluded: (file: string) => boolean;
  /** Files among the sources that no format reads, and the files that a prompt has asked for. */
  private readonly skipped = new Set<string>();
  private readonly opened = new Set<string>();
  private readonly imports: Imports | undefined;
  private readonly cache: FileCache | undefined;
  private readonly report = (finding: Finding): number => this.findings.push(finding);
  /** Whether a file is read when it is found in a folder. */
  readonly isSource = (file: string): boolean => isSourceFile(file, this.formatOf(file)) && !this.isExcluded(file);

  constructor(
    private readonly files: Files,
    {
      include,
      formatOf = () => undefined,
      entries = [],
      replacements = [],
      imports,
      cache,
      keepsReferences,
    }: SourceOptions = {},
  ) {
    this.formatOf = formatOf;
    this.cache = cache;
    this.imports = imports;
    imports?.findings.forEach(this.report);
    const usual = (): Include[] => DEFAULT_FOLDERS.filter((path) => files.kindOf(path)).map((path) => ({ path }));
    const named = include?.filter(({ path }) => !isExclusion(path));
    const exclusions = include?.map(({ path }) => path).filter(isExclusion) ?? [];
    const paths = !named || (named.length === 0 && exclusions.length > 0) ? usual() : named;
    this.included = paths === named ? named.map(({ path }) => normalPath(path)) : DEFAULT_FOLDERS;
    this.includedPaths = new Set(this.included);
    this.isExcluded = exclusionsOf(exclusions);
    const replaced = new Set(replacements.map(({ kind, name }) => `${kind}:${name}`));
    const isKept = (entry: Entry): boolean =>
      !replaced.has(`${entry.kind}:${entry.name}`) || (entry.kind === "prompt" && !!entry.variant);
    const inFiles = [...new Set(paths.flatMap((item) => this.loadInclude(item)))];
    const all = [
      ...withFolderNames(
        settleDotprompts(this.withoutParts(inFiles), (file) => formatOf(file) !== undefined, this.report),
      ).filter(isKept),
      ...entries,
      ...replacements,
    ];
    this.fragments = new FragmentIndex(all.filter(isFragment), this.report);
    for (const entry of withToolKeys(keepsReferences ? all : this.withSchemas(all))) {
      if (entry.kind === "tool") this.addTool(entry);
      if (entry.kind === "prompt") this.addPrompt(entry);
    }
    for (const [name, [first]] of this.variants) {
      if (!first || this.prompts.has(name) || this.isIncomplete) continue;
      const facts = { name, variant: first.variant ?? "", names: [...this.prompts.keys()] };
      this.report(variantOrphan(first.place.at("variant"), facts));
    }
  }

  /** Whether the project reads a file at this path, or would if there were one. */
  includes(file: string): boolean {
    if (this.includedPaths.has(file)) return true;
    return this.isSource(file) && [...this.included, "fragments"].some((path) => pathMatcher(path)(file));
  }

  /** Files that may hold a prompt and that nothing has read. It is complete once the prompts are linked. */
  skippedFiles(): string[] {
    return [...this.skipped].filter((file) => !this.opened.has(file));
  }

  fragmentsNamed(name: string, from: string): FragmentSource[] {
    const wanted = name.normalize("NFC");
    return (
      this.fragments.named(wanted, from) ??
      this.nearby(from)
        .flatMap((index) => [index.named(wanted) ?? []])
        .find(({ length }) => length) ??
      []
    );
  }

  fragmentNames(from: string): string[] {
    return [...new Set([this.fragments, ...this.nearby(from)].flatMap((index) => index.names()))].sort();
  }

  fragmentAt(file: string, _name?: string): FragmentSource | undefined {
    return this.files.kindOf(file) === "file" ? this.load(file, "fragment").find(isFragment) : undefined;
  }

  pinned(): Pinned | undefined {
    return this.imports?.pinned;
  }

  filesBelow(folder: string, hidden?: string[]): string[] {
    try {
      return this.files.list(folder, hidden);
    } catch (error) {
      this.report(unreadable(folder, error));
      this.isIncomplete = true;
      return [];
    }
  }

  exists(path: string): boolean {
    return this.files.kindOf(path) !== undefined;
  }

  isFile(path: string): boolean {
    return this.files.kindOf(path) === "file";
  }

  readAsset(file: string): Uint8Array {
    this.opened.add(file);
    return this.files.read(file);
  }

  toolNamed(name: string): ToolSource | undefined {
    return this.tools.get(name);
  }

  toolNames(): string[] {
    return [...this.tools.keys()].sort();
  }

  /** Those in every `fragments` folder that one of the prompts searches. */
  nearbyFragments(): FragmentSource[] {
    const folders = new Map(
      [...this.prompts.values()].map((prompt) => [posix.dirname(fileOf(prompt)), fileOf(prompt)]),
    );
    return [...folders.values()].flatMap((from) => this.nearby(from)).flatMap(({ all }) => all);
  }

  /** A `fragments` folder beside a prompt or at the root needs no `include`, as in Arena projects. */
  private nearby(from: string): FragmentIndex[] {
    const folder = posix.dirname(from);
    const homes = new Set([folder, posix.dirname(folder), "."]);
    return [...homes].map((home) => {
      let index = this.folders.get(home);
      if (!index) {
        const files = this.filesBelow(normalPath(home, "fragments")).filter(this.isSource);
        index = new FragmentIndex(files.flatMap((file) => this.load(file, "fragment")).filter(isFragment), this.report);
        this.folders.set(home, index);
      }
      return index;
    });
  }

  private withSchemas(entries: Entry[]): Entry[] {
    const schemas = new SchemaFiles(this.files, this.report);
    const inlined = entries.map((entry) => schemas.inline(entry));
    if (schemas.documents.size === 0) return inlined;
    // A schema's file may lie among the sources, and is not left out of the pack.
    const isOutdated = ({ code, place }: Finding): boolean =>
      code === fileUnrecognised.code && schemas.documents.has(place?.source.file ?? "");
    this.findings.splice(0, Infinity, ...this.findings.filter((finding) => !isOutdated(finding)));
    return inlined;
  }

  private loadInclude({ path: spelled, place, expected }: Include): Entry[] {
    const path = normalPath(spelled);
    const kind = this.files.kindOf(path);
    const load = (file: string): Entry[] => this.load(file, pathInFragments(file) ? "fragment" : expected);
    if (kind === "file") return this.isExcluded(path) ? [] : load(path);
    // A path that exists is no pattern, even with brackets in it.
    const isPattern = !kind && isGlob(path);
    const found = isPattern
      ? filesMatching(path, (folder, hidden) => this.filesBelow(folder, hidden))
      : kind
        ? this.filesBelow(path)
        : [];
    if (kind || found.length > 0) return this.sourcesAmong(found).flatMap(load);
    const neighbours = [...DEFAULT_FOLDERS.filter((folder) => this.exists(folder))];
    if (posix.dirname(path) !== ".") neighbours.push(...this.filesBelow(posix.dirname(path)));
    this.report(fileMissing(place, { path, neighbours }));
    this.isIncomplete = true;
    return [];
  }

  private sourcesAmong(files: string[]): string[] {
    return files.filter((file) => {
      if (this.isSource(file)) return true;
      if (isWorthMention(file) && !this.isExcluded(file)) this.skipped.add(file);
      return false;
    });
  }

  /** A file that is only a part of a prompt has no entries and no faults of its own. */
  private withoutParts(entries: Entry[]): Entry[] {
    const prompts = entries.filter((entry) => entry.kind === "prompt");
    const promptFiles = new Set(prompts.map(fileOf));
    const caseFiles = prompts.flatMap(caseFilesOf).filter((file) => !promptFiles.has(file));
    const parts = new Set([...partsAmong(entries, this), ...caseFiles]);
    if (parts.size === 0) return entries;
    const dropped = new Set([...parts].flatMap((file) => this.faults.get(file) ?? []));
    this.findings.splice(0, this.findings.length, ...this.findings.filter((finding) => !dropped.has(finding)));
    this.isIncomplete &&= this.findings.some(isError);
    for (const file of parts) {
      this.opened.add(file);
      this.loaded.set(`true:${file}`, []);
    }
    return entries.filter((entry) => !parts.has(fileOf(entry)));
  }

  private load(file: string, expected: EntryKind | undefined): Entry[] {
    const key = `${expected === "fragment"}:${file}`;
    this.opened.add(file);
    let entries = this.loaded.get(key);
    if (entries) return entries;
    const options = { expected, format: this.formatOf(file)?.name, isFound: !this.includedPaths.has(file) };
    const loaded = loadFile(this.files, file, options, this.cache);
    loaded.findings.forEach(this.report);
    this.faults.set(file, loaded.findings);
    entries = loaded.entries;
    if (loaded.findings.some(isError)) {
      this.isIncomplete = true;
      if (entries.length === 0 && expected === "fragment") entries = [standInFor(file)];
    }
    this.loaded.set(key, entries);
    return entries;
  }

  private addPrompt(prompt: PromptSource): void {
    const { name, variant, namePlace } = prompt;
    const variants = this.variants.get(name) ?? [];
    const twin = variant === undefined ? this.prompts.get(name) : variants.find((other) => other.variant === variant);
    if (twin) this.report(promptDuplicate(namePlace, { name, variant }, firstDefined(twin.namePlace)));
    else if (variant === undefined) this.prompts.set(name, prompt);
    else this.variants.set(name, [...variants, prompt]);
  }

  private addTool(tool: ToolSource): void {
    const twin = this.tools.get(keyOfTool(tool));
    const isRepeat = twin && (tool.isInline || twin.isInline) && isSameTool(tool, twin);
    if (!twin) this.tools.set(keyOfTool(tool), tool);
    else if (!isRepeat) this.report(toolDuplicate(tool.namePlace, tool, firstDefined(twin.namePlace)));
  }
}
