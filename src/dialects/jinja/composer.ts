import type { FileReference } from "../template.js";
import { type BlockVersions, type FindFile, versionsOf } from "./files.js";
import { type Block, type FileNode, isStatement, type JinjaFile, type JinjaNode } from "./syntax.js";
import { Absent, Callable, dict } from "./values.js";

/** The template's own names, outermost first. */
export type JinjaScope = Map<string, unknown>[];

/** A scope that starts with this does not see the caller's values. */
export const NO_CONTEXT: JinjaScope[number] = new Map();

/** What the composer needs of the renderer. */
interface Host {
  block(nodes: JinjaNode[], scope: JinjaScope): string;
  test(node: JinjaNode, scope: JinjaScope): boolean;
  /** Counts the work against the limit on depth. */
  nested<T>(work: () => T): T;
  /** Runs the work, and forgets what it printed. */
  muted(work: () => void): void;
}

/** One template being rendered, with the ones that it has extended so far. */
interface Page {
  lineage: JinjaFile[];
  scope: JinjaScope;
}

/** Renders the tags that join templates: `include`, `import`, `extends` and `block`. */
export class Composer {
  private page: Page = { lineage: [], scope: [] };

  constructor(
    private readonly host: Host,
    private readonly find: FindFile,
  ) {}

  /** A whole template. What it defines goes into the last frame of the scope. */
  render(template: JinjaFile, scope: JinjaScope): string {
    const outer = this.page;
    const page = { lineage: [template], scope };
    this.page = page;
    const output = this.renderFrom(template, page);
    this.page = outer;
    return output;
  }

  tag(node: FileNode | Block, scope: JinjaScope): string {
    if (node.type === "Block")
      return this.block(versionsOf(node.name, this.page.lineage), node.isScoped ? scope : this.page.scope);
    if (node.type === "Extends") throw new Error("extends stands inside a block");
    if (node.file.isOptional && !this.find(node.file)) return "";
    const names = new Map<string, unknown>();
    const inner = [...(node.hasContext ? scope : [NO_CONTEXT]), names];
    const run = (): string => this.host.nested(() => this.render(this.needed(node.file), inner));
    if (node.type === "Include") return run();
    this.host.muted(run);
    const own = scope.at(-1);
    if (node.alias) own?.set(node.alias, dict([...names].filter(([name]) => !name.startsWith("_"))));
    for (const [alias, name] of node.names)
      own?.set(alias, names.has(name) ? names.get(name) : new Absent("key", name));
    return "";
  }

  /** The value of `self`, whose members render the blocks again. */
  self(): unknown {
    const { lineage, scope } = this.page;
    const names = lineage.flatMap(({ blocks }) => [...blocks.keys()]);
    return dict(names.map((name) => [name, new Callable(() => this.block(versionsOf(name, lineage), scope))]));
  }

  private needed(reference: FileReference): JinjaFile {
    const file = this.find(reference);
    if (!file) throw new Error(`the pack has no file "${reference.names[0]}"`);
    return file;
  }

  private renderFrom(file: JinjaFile, page: Page): string {
    const output = this.topLevel(file.body, file, page);
    const parent = page.lineage.at(-1) as JinjaFile;
    return parent === file ? output : output + this.host.nested(() => this.renderFrom(parent, page));
  }

  /** After `extends`, a template prints only what it includes, but it still defines its names. */
  private topLevel(nodes: JinjaNode[], file: JinjaFile, page: Page): string {
    const { host } = this;
    const { lineage, scope } = page;
    if (!file.mayExtend) return host.block(nodes, scope);
    let output = "";
    for (const node of nodes) {
      const hasExtended = lineage.at(-1) !== file;
      if (node.type === "If") {
        output += this.topLevel(host.test(node.test, scope) ? node.body : node.alternate, file, page);
      } else if (node.type === "Extends") {
        const parent = this.needed(node.file);
        if (hasExtended || lineage.includes(parent)) throw new Error("it extends twice, or in a circle");
        lineage.push(parent);
      } else if (!hasExtended || node.type === "Include") output += host.block([node], scope);
      else if (isStatement(node)) host.muted(() => host.block([node], scope));
    }
    return output;
  }

  private block([version, ...older]: BlockVersions, scope: JinjaScope): string {
    if (!version) throw new Error("it calls super() in a block that overrides none");
    const names = new Map([["super", new Callable(() => this.block(older, scope))]]);
    return this.host.nested(() => this.host.block(version.block.body, [...scope, names]));
  }
}
