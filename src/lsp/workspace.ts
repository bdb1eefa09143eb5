import { resolve } from "node:path";
import type { Location, TextDocumentIdentifier } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { type FileRange, isProject, type PackSnapshot, type ProjectSymbols } from "../compiler/service.js";
import { isWithin, projectsAround, projectsIn } from "./discovery.js";
import { OpenFiles, pathOf, rangeIn } from "./documents.js";
import { Project } from "./project.js";

/** An open file, as one pack reads it. */
export interface Source {
  document: TextDocument;
  project: Project;
  snapshot: PackSnapshot;
  /** Knows the text of every buffer as it is now, even if the build is older. */
  symbols: ProjectSymbols;
  /** From the project's root. */
  file: string;
}

/** The editor's folders and open files, and the projects that they belong to. */
export class Workspace {
  readonly open = new OpenFiles((path) => this.takeEdit(path));
  private readonly byRoot = new Map<string, Project>();
  private readonly listeners: (() => void)[] = [];
  /** The open files whose projects have been looked for. */
  private readonly placed = new Set<string>();
  private folders: string[] = [];

  constructor(readonly onError: (error: unknown) => void) {
    // A save may make a project where there was none.
    this.open.documents.onDidSave(() => this.findProjects());
  }

  get projects(): Project[] {
    return [...this.byRoot.values()];
  }

  /** Hears of each build, and of each project that goes away. */
  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }

  changeFolders(added: string[], removed: string[] = []): void {
    const paths = (uris: string[]): string[] => uris.flatMap((uri) => pathOf(uri) ?? []).map((path) => resolve(path));
    const gone = paths(removed);
    this.folders = [...this.folders.filter((folder) => !gone.includes(folder)), ...paths(added)];
    for (const project of this.projects) {
      const isIn = (folder: string): boolean => isWithin(project.root, folder) || isWithin(folder, project.root);
      if (gone.some(isIn) && !this.folders.some(isIn)) this.drop(project);
    }
    for (const root of paths(added).flatMap(projectsIn)) this.add(root);
    this.findProjects();
  }

  /** Opens the projects that the open files have come to belong to. */
  findProjects(): void {
    for (const path of this.open.all.keys()) this.place(path);
  }

  /** Resolves once every project is built with every edit so far. */
  async settled(): Promise<void> {
    // An edit to one project may come in while another is being built.
    while (this.projects.some(({ isBuilding }) => isBuilding))
      await Promise.all(this.projects.map((project) => project.settled()));
  }

  /** A file in each pack that reads it, the nearest project's first. There is none for a file outside every project. */
  async sources({ uri }: TextDocumentIdentifier): Promise<Source[]> {
    await Promise.all(this.projects.flatMap((project) => (project.build ? [] : project.settled())));
    const [path, document] = [pathOf(uri), this.open.documents.get(uri)];
    if (path === undefined || !document) return [];
    const sources = this.projects.flatMap((project) => {
      project.makeWayForAnswer();
      const file = project.fileOf(path);
      return project.snapshots
        .filter((snapshot) => snapshot.symbols().isSource(file))
        .map((snapshot) => ({ document, project, snapshot, file, symbols: snapshot.symbols(project.overlays()) }));
    });
    return sources.sort((a, b) => a.file.length - b.file.length);
  }

  /** As `sources`, once the builds hold every edit so far. */
  async builtSources(textDocument: TextDocumentIdentifier): Promise<Source[]> {
    await this.settled();
    return this.sources(textDocument);
  }

  locations({ snapshot, symbols }: Pick<Source, "snapshot" | "symbols">, ranges: FileRange[]): Location[] {
    const documents = new Map<string, TextDocument>();
    return ranges.map((range) => {
      const { file } = range;
      const document =
        documents.get(file) ?? this.open.documentAt(resolve(snapshot.root, file), () => symbols.textOf(file));
      documents.set(file, document);
      return { uri: document.uri, range: rangeIn(document, range) };
    });
  }

  async close(): Promise<void> {
    await Promise.all(this.projects.map((project) => project.close()));
  }

  private takeEdit(path: string): void {
    for (const project of this.projects) if (project.dependsOn(path)) project.rebuild();
    if (!this.open.all.has(path)) this.placed.delete(path);
    else if (!this.placed.has(path)) this.place(path);
  }

  /** Loading a config runs it, so a stray file from outside the editor's folders opens no project. */
  private place(path: string): void {
    this.placed.add(path);
    if (this.folders.length > 0 && !this.folders.some((folder) => isWithin(path, folder))) return;
    for (const root of projectsAround(path)) this.add(root);
  }

  private add(root: string): void {
    if (this.byRoot.has(root)) return;
    const onBuild = (project: Project): void => (isProject(root) ? this.notify() : this.drop(project));
    this.byRoot.set(root, new Project(root, this.open, { onBuild, onError: this.onError }));
  }

  private drop(project: Project): void {
    this.byRoot.delete(project.root);
    project.close().catch(this.onError);
    this.notify();
  }

  private notify(): void {
    for (const listener of this.listeners) listener();
  }
}
