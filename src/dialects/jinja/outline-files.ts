import { type FileReference, type Reading, type Span, TemplateSyntaxError } from "../template.js";
import { type BlockVersions, type FindFile, versionsOf } from "./files.js";
import { Names } from "./names.js";
import { type Block, type FileNode, isStatement, type JinjaFile, type JinjaNode } from "./syntax.js";

export interface Context {
  /** The template's own names. */
  locals: Set<string>;
  /** The names that a test vouches for here. */
  guarded: string[];
  need: Reading["need"];
  /** It does not see the caller's values, as in a plain `import`. */
  isIsolated?: boolean;
  /** In a block: the versions that `super()` leads to. */
  older?: BlockVersions;
}

/** Files that each include the next one twice would otherwise take for ever. */
const MOST_VISITS = 10_000;

/** Leads the outline through the tags that join templates, in the order of a render. */
export class FileWalker {
  /** Those of the file that is being read. */
  names!: Names;
  private page!: { lineage: JinjaFile[]; context: Context };
  private readonly open: JinjaFile[] = [];
  private readonly known = new Map<JinjaFile, Names>();
  private visits = 0;

  constructor(
    private readonly read: (nodes: JinjaNode[], context: Context) => void,
    private readonly find: FindFile,
  ) {}

  namesIn(file: JinjaFile): Names {
    const names = this.known.get(file) ?? new Names(file.tokens, file.name);
    this.known.set(file, names);
    return names;
  }

  /** Whether one of the files read so far defines it. */
  hasMacro(name: string): boolean {
    return [...this.known.values()].some(({ macros }) => macros.has(name));
  }

  template(file: JinjaFile, context: Context): void {
    const outer = this.page;
    this.page = { lineage: [file], context };
    this.topLevel(file, context);
    this.page = outer;
  }

  tag(node: FileNode | Block, context: Context): void {
    if (node.type === "Block") {
      const { locals } = node.isScoped ? context : this.page.context;
      this.block(versionsOf(node.name, this.page.lineage), { ...context, locals, older: undefined });
    } else if (node.type === "Extends") this.extend(node.file, context);
    else {
      const locals = new Set(node.hasContext ? context.locals : []);
      const file = this.enter(node.file, context);
      const isIsolated = context.isIsolated || !node.hasContext;
      if (file) this.template(file, { ...context, locals, isIsolated, older: undefined });
      if (node.type === "Include") return;
      for (const [alias, name] of node.names) {
        if (file && (name.startsWith("_") || !locals.has(name))) {
          const advice = "It exports the macros and variables at its top level whose names do not start with _.";
          throw this.fault(`"${file.name}" does not export "${name}"`, advice, node.file);
        }
        context.locals.add(alias);
      }
      if (node.alias) context.locals.add(node.alias);
    }
  }

  /** Follows `super()`. */
  parentBlock(context: Context): void {
    if (context.older?.length) this.block(context.older, context);
    else if (!this.page.lineage.at(-1)?.mayExtend)
      throw this.fault("this block overrides none", "Remove super().", this.names.spanOf("super"));
  }

  private fault(problem: string, advice: string, span: Span): TemplateSyntaxError {
    return new TemplateSyntaxError(problem, advice, this.names.locate(span));
  }

  /** The file to read next. A file that includes itself under a condition is read once. */
  private enter(reference: FileReference, { need }: Context): JinjaFile | undefined {
    const file = this.find(reference);
    if (++this.visits > MOST_VISITS)
      throw this.fault(`it reads files more than ${MOST_VISITS} times`, "Include less.", reference);
    if (!file || !this.open.includes(file)) return file;
    if (need !== "always") return undefined;
    throw this.fault(`"${file.name}" leads back to itself`, "Break the circle.", reference);
  }

  private within(file: JinjaFile, work: () => void): void {
    const outer = this.names;
    this.names = this.namesIn(file);
    work();
    this.names = outer;
  }

  private topLevel(file: JinjaFile, context: Context): void {
    const index = file.body.findIndex(({ type }) => type === "Extends");
    const extension = file.body[index];
    // What follows `extends` prints nothing, but defines its names before the parent starts.
    const nodes = file.body.filter((node, at) => !extension || at < index || isStatement(node));
    this.open.push(file);
    this.within(file, () => this.read(extension ? [...nodes, extension] : nodes, context));
    this.open.pop();
  }

  private extend(reference: FileReference, context: Context): void {
    const outer = this.page;
    const parent = this.enter(reference, context);
    if (parent) {
      // Under a condition, the child's later names are not known yet, and its macros are the ones that matter.
      for (const name of this.names.macros) context.locals.add(name);
      this.page = { lineage: [...outer.lineage, parent], context };
      this.topLevel(parent, context);
      this.page = outer;
      return;
    }
    // An editor asks without the files, and still wants the names in the blocks.
    this.read([...(outer.lineage.at(-1)?.blocks.values() ?? [])], context);
  }

  private block([version, ...older]: BlockVersions, context: Context): void {
    if (!version) return;
    const { block, file } = version;
    this.within(file, () => {
      if (block.isRequired && !context.older)
        throw this.fault(
          `the block "${block.name}" is required`,
          "Fill it in a template that extends this.",
          block.span,
        );
      this.read(block.body, { ...context, locals: new Set(context.locals), older });
    });
  }
}
