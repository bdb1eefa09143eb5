import { posix } from "node:path";
import { normalPath } from "../../../support/files.js";
import { argumentRead, type FragmentArguments, withArguments } from "../../../template/arguments.js";
import { insideBlocks, type Surroundings, TOP_LEVEL } from "../../../template/editing/surroundings.js";
import { normalName } from "../../../template/name-pattern.js";
import { resolvePath } from "../../../template/scope.js";
import type { InclusionNode } from "../../../template/source/nodes.js";
import { type Expression, plainPath } from "../../../template/tree.js";
import { type FragmentSource, fileOf, type PromptSource } from "../../formats/entries.js";
import { LIMITS } from "../../limits.js";
import { fragmentId } from "./symbol.js";
import { type IndexedTemplate, templatesOf } from "./templates.js";
import type { ProjectView } from "./view.js";

/** A tag that inserts a fragment, and each fragment that it may insert. */
export interface Insertion {
  node: InclusionNode;
  around: Surroundings;
  fragments: FragmentSource[];
  /** Its name is that of an entry in the prompt's `fragments` list. */
  isListed: boolean;
}

/** A template as one prompt reaches it. A name in a fragment can mean something else on each visit. */
export interface Visit {
  root: Root;
  template: IndexedTemplate;
  surroundings: Surroundings;
  /** The fragments that lead here, outermost first. */
  chain: FragmentSource[];
  insertions: Insertion[];
}

/** Fragments that insert each other many times would multiply without end. */
const MOST_VISITS = 10_000;

const receivers = new WeakMap<FragmentArguments, FragmentSource>();

/** The fragment whose tag passed these. */
export const receiverOf = (passed: FragmentArguments): FragmentSource | undefined => receivers.get(passed);

function isBoundLocally(name: string, { scopes, passed }: Surroundings): boolean {
  const path = plainPath([name]);
  const target = resolvePath(path, scopes);
  return (target && "isParameter" in target && target.isParameter) || argumentRead(path, scopes, passed) !== undefined;
}

function insideFragment(fragment: FragmentSource, { node, around }: Insertion): Surroundings {
  if (!node.context && node.args.length === 0) return around;
  const { scopes, passed } = around;
  const settled = (given: Expression): Expression => withArguments(given, scopes, passed);
  const named = new Map(node.args.map(({ name, value }) => [name.text, settled(value)]));
  const given = { scopes, named, context: node.context && settled(node.context) };
  receivers.set(given, fragment);
  return { scopes, passed: [...passed, given] };
}

/** A prompt with its variants, or a fragment that no prompt inserts: what a set of variables belongs to. */
export class Root {
  readonly id: string;
  readonly file: string;
  readonly forms: PromptSource[];
  /** The entries of its `fragments` lists, each with its path from the project's root, if it has one. */
  readonly listed = new Map<string, string | undefined>();
  private known: Visit[] | undefined;

  constructor(
    readonly view: ProjectView,
    private readonly entry: PromptSource | FragmentSource,
  ) {
    this.forms = entry.kind === "prompt" ? view.forms(entry.name) : [];
    // A second prompt of the same name is an error, but its file still gets answers.
    if (entry.kind === "prompt" && !this.forms.includes(entry)) this.forms = [entry];
    this.id = entry.kind === "prompt" ? `prompt:${entry.name}` : fragmentId(entry);
    this.file = fileOf(this.forms[0] ?? entry);
    for (const form of this.forms)
      for (const { name, path } of form.spec.fragments ?? []) {
        const file = path && normalPath(posix.dirname(fileOf(form)), normalName(path));
        if (!this.listed.has(normalName(name))) this.listed.set(normalName(name), file);
      }
  }

  /** Its own templates, then those of the fragments that they lead to in any branch. */
  get visits(): Visit[] {
    if (this.known) return this.known;
    const { entry, forms } = this;
    const own = entry.kind === "fragment" ? templatesOf(entry) : forms.flatMap((form) => templatesOf(form, forms[0]));
    const visits = own.map((template) => this.visit(template, TOP_LEVEL, entry.kind === "fragment" ? [entry] : []));
    for (const { insertions, chain } of visits) {
      if (visits.length > MOST_VISITS || chain.length > LIMITS.fragmentDepth) break;
      for (const insertion of insertions)
        for (const fragment of insertion.fragments.filter((each) => !chain.includes(each))) {
          const inside = insideFragment(fragment, insertion);
          visits.push(...templatesOf(fragment).map((template) => this.visit(template, inside, [...chain, fragment])));
        }
    }
    this.known = visits;
    return visits;
  }

  fragmentsFor(name: string, versions?: string): FragmentSource[] {
    const path = versions === undefined ? this.listed.get(name) : undefined;
    return path ? this.view.fragmentsAt(path) : this.view.fragmentsNamed(name, this.file, versions);
  }

  private visit(template: IndexedTemplate, surroundings: Surroundings, chain: FragmentSource[]): Visit {
    const { inclusions, bareTags } = template.names;
    const listedTags = bareTags.filter(
      ({ item: { name }, blocks }) =>
        this.listed.has(name.text) && !isBoundLocally(name.text, insideBlocks(surroundings, blocks)),
    );
    const insertions = [...inclusions, ...listedTags].map(({ item: node, blocks }) => ({
      node,
      around: insideBlocks(surroundings, blocks),
      fragments: this.fragmentsFor(node.name.text, node.versions),
      isListed: this.listed.has(node.name.text),
    }));
    return { root: this, template, surroundings, chain, insertions };
  }
}
