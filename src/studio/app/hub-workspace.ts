import { effect, signal, untracked } from "@preact/signals";
import type { ArtifactKind, Draft, Key, Preview, SourceFiles, VersionSummary } from "../../client/api.js";
import { holds } from "../../client/grants.js";
import { HubError } from "../../client/hub-error.js";
import { allPages } from "../../client/paging.js";
import { formatReference, hubName, parseReference } from "../../client/reference.js";
import { RemoteHub } from "../../client/remote-hub.js";
import type { Pack } from "../../format/index.js";
import { own } from "../../runtime/values.js";
import { sampleOf } from "../../support/environments.js";
import { inFormOf, plainText } from "../../support/saved-form.js";
import {
  HUB_PATH,
  type HubSources,
  type ItemKind,
  type Review,
  type SourceText,
  type Stored,
  type Subject,
  type TextHits,
} from "../api.js";
import { call, token } from "./api.js";
import { environmentsIn, formatNamedIn, hubItems, pathOf, refOf, splitPath, textsOf } from "./panels/hub/listing.js";
import { report } from "./state/notices.js";
import { item, place, project, workspace, workspaces } from "./state/session.js";
import { refresh } from "./state/sync.js";
import type { Listing, OpenWorkspace, Workspace } from "./workspace.js";

/** A hub sends no word of changes. */
const POLL_MS = 20_000;

/** What the editor shows of a name: its draft, or else its latest version. */
interface Sources {
  kind: ArtifactKind;
  files: SourceFiles;
  /** The draft's, or the version's id. */
  etag: string;
  isDraft: boolean;
}

/** A hub's names as items, whose ids are their references. The first edit of a published name starts its draft. */
export class HubWorkspace implements Workspace {
  readonly label = "Hub";
  readonly autosaves = true;
  readonly hasNamespaces = true;
  readonly key = signal<Pick<Key, "name" | "grants"> | undefined>(undefined);
  readonly drafts = signal<Omit<Draft, "files">[]>([]);
  readonly versions = signal<VersionSummary[]>([]);
  /** For new drafts. Empty means the first that can be written to. */
  readonly typedNamespace = signal("");
  /** Only of the names that were opened, because a hub's lists hold no files. */
  private readonly sources = new Map<string, Sources>();
  /** The model of each variant's file, by reference, as of the sources with that etag. */
  private readonly variants = new Map<string, { etag: string; byFile: Record<string, string> }>();
  private hasDryRun: boolean | undefined;

  constructor(
    readonly hub: RemoteHub,
    private readonly namespace?: string,
  ) {
    effect(() => {
      if (workspace.value === this && place.value) untracked(() => void refresh());
    });
  }

  canWrite(namespace: string): boolean {
    return holds(this.key.value ?? { grants: [] }, "write", namespace);
  }

  isReadOnly(path: string): boolean {
    const { ref } = splitPath(path);
    return !this.canWrite(parseReference(ref).namespace) || this.sources.get(ref)?.kind === "pack";
  }

  async list(): Promise<Listing> {
    const { hub } = this;
    const ref = place.peek()?.id;
    [this.key.value, this.drafts.value, this.versions.value] = await Promise.all([
      hub.whoami(),
      hub.listDrafts(),
      allPages((paging) => hub.search(paging)),
    ]);
    const opened = ref === undefined ? undefined : await this.load(ref);
    const fixed =
      ref && opened && opened.kind !== "pack" ? await hub.listEnvironments(parseReference(ref).namespace) : {};
    const named = [...this.environmentsOf(ref), ...environmentsIn(opened?.files)];
    if (ref && opened) await this.findVariants(ref, opened);
    return {
      items: hubItems(this.versions.value, this.drafts.value, (id) => ({
        files: this.sources.get(id)?.files,
        variants: this.variants.get(id)?.byFile,
      })),
      diagnostics: [],
      environments: [...new Set([...Object.keys(fixed), ...named])].sort(),
    };
  }

  async read(path: string): Promise<Stored> {
    const { ref, file } = splitPath(path);
    const sources = await this.loadAfresh(ref);
    const text = own(sources?.files, file);
    if (!sources || typeof text !== "string") throw new HubError("hub-not-found", `${ref} has no file "${file}".`);
    return { path, text: plainText(text), etag: sources.etag };
  }

  async save({ path, text, etag }: SourceText & { etag: string | null }): Promise<Stored> {
    const { ref, file } = splitPath(path);
    const base = await this.loadAfresh(ref);
    if ((base?.etag ?? null) !== etag)
      throw new HubError("hub-conflict", etag ? `${ref} was changed in the meantime.` : `${ref} exists already.`);
    if (base?.kind === "pack") throw new HubError("hub-invalid", `${ref} is a pack, which has no sources to edit.`);
    const old = own(base?.files, file);
    const written = typeof old === "string" ? inFormOf(old, text) : text;
    const draft = await this.hub.saveDraft(ref, {
      kind: base?.kind ?? (file.startsWith("fragments/") ? "fragment" : "prompt"),
      files: { ...base?.files, [file]: written },
      ifMatch: base?.isDraft ? base.etag : null,
      base: base && !base.isDraft && (await this.isRecent()) ? base.etag : undefined,
    });
    this.sources.set(ref, { ...draft, isDraft: true });
    return { path, text, etag: draft.etag };
  }

  async addFile({ path, text }: SourceText): Promise<Stored> {
    const { ref, file } = splitPath(path);
    const base = await this.loadAfresh(ref);
    if (own(base?.files, file) !== undefined) throw new HubError("hub-conflict", `${ref} has "${file}" already.`);
    return this.save({ path, text, etag: base?.etag ?? null });
  }

  /** In the latest versions, because a hub does not search drafts. */
  search(terms: string[]): Promise<TextHits[]> {
    const hitsOf = async (text: string): Promise<TextHits> => {
      const versions = await allPages((paging) => this.hub.search({ text, ...paging }));
      return Object.fromEntries(versions.map((version) => [refOf(version), {}]));
    };
    return Promise.all(terms.map(hitsOf));
  }

  formatOf(path: string): string | undefined {
    const { ref, file } = splitPath(path);
    return formatNamedIn(this.sources.get(ref)?.files, file);
  }

  /** A name's files, with its unsaved edits. */
  sourcesOf({ id: ref, edits = {} }: Subject): HubSources {
    const edited = Object.entries(edits).flatMap(([path, text]) =>
      splitPath(path).ref === ref ? [[splitPath(path).file, text]] : [],
    );
    return {
      name: parseReference(ref).name,
      files: { ...this.sources.get(ref)?.files, ...Object.fromEntries(edited) },
    };
  }

  async *review(subject: Subject, signal: AbortSignal, pack: Pack | undefined): AsyncGenerator<Review> {
    if (!pack || this.sources.get(subject.id)?.kind !== "prompt") return;
    const { reviewDraft } = await import("./panels/hub/draft-review.js");
    yield await reviewDraft(subject.id, { ...this.sourcesOf(subject), pack }, signal);
  }

  async compile(subject: Subject): Promise<Preview> {
    const { id: ref, env: chosen } = subject;
    const sources = this.sources.get(ref) ?? (await this.load(ref));
    if (!sources) throw new HubError("hub-not-found", `${ref} is no longer in the hub.`);
    // The list may not have this name's environments yet.
    const env = chosen ?? this.environmentsOf(ref)[0];
    if (sources.kind === "pack" || !this.canWrite(parseReference(ref).namespace))
      return { pack: (await this.hub.pull(ref, { env })).pack, diagnostics: [] };
    const { files } = this.sourcesOf(subject);
    const preview = await this.hub.previewDraft(ref, { files, kind: sources.kind, env });
    const placed = <T extends { file?: string }>(at: T): T =>
      at.file !== undefined && Object.hasOwn(files, at.file) ? { ...at, file: pathOf(ref, at.file) } : at;
    return {
      ...preview,
      diagnostics: preview.diagnostics.map((each) => ({ ...placed(each), notes: each.notes.map(placed) })),
    };
  }

  pathFor(kind: ItemKind, given: string, extension: string): string | undefined {
    const [usual] = this.writableNamespaces();
    if (kind === "tool" || usual === undefined) return;
    const name = hubName(given);
    return pathOf(`${this.typedNamespace.value.trim() || usual}/${name}`, `${kind}s/${name}.${extension}`);
  }

  async *changes(signal: AbortSignal): AsyncGenerator<void> {
    while (!signal.aborted) {
      yield;
      const done = new AbortController();
      await new Promise((resolve) => {
        setTimeout(resolve, POLL_MS);
        addEventListener("focus", resolve, { signal: done.signal });
      });
      done.abort();
    }
  }

  /** A search, because a name that is not published yet is no failure. */
  async latestOf(ref: string): Promise<VersionSummary | undefined> {
    const { name } = parseReference(ref);
    return (await allPages((paging) => this.hub.search({ name, ...paging }))).find((each) => refOf(each) === ref);
  }

  /** False for a hub of the first release, which has no dry run or audit log, and takes no `base` or `expect`. */
  async isRecent(): Promise<boolean> {
    this.hasDryRun ??= await this.hub.publishAll([], { dryRun: true }).then(
      () => true,
      (error: unknown) => {
        if (error instanceof HubError && own(error.cause, "code") === "route-not-found") return false;
        throw error;
      },
    );
    return this.hasDryRun;
  }

  /** The likeliest for a new draft first. */
  writableNamespaces(): string[] {
    const open = place.value && parseReference(place.value.id).namespace;
    const used = [...this.drafts.value, ...this.versions.value];
    const granted = (this.key.value?.grants ?? []).map(({ namespace }) => namespace.replace(/\/?\*$/, "") || "main");
    const all = [open ?? [], this.namespace ?? [], used.map(({ namespace }) => namespace), granted].flat();
    return [...new Set(all)].filter((namespace) => this.canWrite(namespace));
  }

  private async findVariants(ref: string, { kind, files, etag }: Sources): Promise<void> {
    if (kind !== "prompt" || this.variants.get(ref)?.etag === etag) return;
    const asked = { name: parseReference(ref).name, files: Object.fromEntries(textsOf(files)) };
    const found = Object.keys(asked.files).length > 1 ? await call("variants", asked).catch(report) : undefined;
    this.variants.set(ref, { etag, byFile: found?.variants ?? {} });
  }

  private environmentsOf(ref: string | undefined): string[] {
    return (this.versions.peek().find((each) => refOf(each) === ref)?.environments ?? []).map(sampleOf);
  }

  /** By the last lists, so that nothing is asked for that is not there. */
  private async load(ref: string, drafts = this.drafts.peek(), versions = this.versions.peek()) {
    const draft = drafts.find((each) => refOf(each) === ref);
    const version = versions.find((each) => refOf(each) === ref);
    if (!draft && !version) this.sources.delete(ref);
    else if (this.sources.get(ref)?.etag !== (draft?.etag ?? version?.id))
      this.sources.set(ref, draft ? { ...(await this.hub.getDraft(ref)), isDraft: true } : await this.published(ref));
    return this.sources.get(ref);
  }

  private async loadAfresh(given: string): Promise<Sources | undefined> {
    const { namespace, name } = parseReference(given);
    const ref = formatReference(namespace, name);
    this.key.value ??= await this.hub.whoami();
    const drafts = this.canWrite(namespace) ? await this.hub.listDrafts(namespace) : [];
    const latest = drafts.some((draft) => draft.name === name) ? undefined : await this.latestOf(ref);
    return this.load(ref, drafts, latest ? [latest] : []);
  }

  private async published(ref: string): Promise<Sources> {
    const { id, kind, name, files } = await this.hub.resolve(ref);
    const pack = kind === "pack" && (await this.hub.pull(`${ref}:${id}`)).pack;
    const shown = pack ? { [`${name}.pack.json`]: JSON.stringify(pack, null, 2) } : files;
    return { kind, files: shown, etag: id, isDraft: false };
  }
}

export const hubWorkspace = (): HubWorkspace | undefined =>
  workspaces.value.find((each) => each instanceof HubWorkspace);

/** The open item's name in the hub, whether it is published or not. */
export function hubReference(): string | undefined {
  if (workspace.value instanceof HubWorkspace) return item.value?.id;
  const namespace = project.value?.hub?.namespace;
  return namespace && item.value && `${namespace}/${hubName(item.value.name)}`;
}

/** The key may be replaced while the page lives, so each request takes the one that the tab has by then. */
const withToken: typeof fetch = (url, init) => {
  const headers = new Headers(init?.headers);
  if (token()) headers.set("authorization", `Bearer ${token()}`);
  return fetch(url, { ...init, headers });
};

export const openHub: OpenWorkspace = async ({ mode }, found) => {
  const hub = new RemoteHub({ url: location.origin + (mode === "hub" ? "" : HUB_PATH), fetch: withToken });
  // A project opens even while its hub is down.
  if (mode !== "hub") return found?.hub && new HubWorkspace(hub, found.hub.namespace);
  const home = new HubWorkspace(hub);
  home.key.value = await hub.whoami();
  return home;
};
