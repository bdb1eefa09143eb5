import { isDeepStrictEqual } from "node:util";
import type { VariableSpec } from "../../format/index.js";
import type { SourceNode } from "../../template/source/nodes.js";
import { variableDuplicate } from "../diagnostics/catalogue/variables.js";
import { firstDefined, type Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import type { FragmentSource, PromptSource, Untyped } from "../formats/entries.js";
import type { Declared, LinkContext, Template } from "./context.js";
import { fixedValues } from "./fixed.js";
import { FragmentFinder } from "./fragments.js";
import { parseTemplate } from "./parse.js";
import { Uses } from "./uses.js";

const contradicts = (spec: VariableSpec, first: VariableSpec): boolean =>
  (["type", "default", "validation"] as const).some(
    (field) => spec[field] !== undefined && !isDeepStrictEqual(spec[field], first[field]),
  );

/** A pack has one list of variables for all models, so a variant may only repeat its prompt's declarations or add to them. */
function declaredIn(sources: PromptSource[], report: Report): Declared {
  const declared = new Map<string, { spec: VariableSpec; place: Place }>();
  for (const source of sources) {
    for (const [index, spec] of (source.spec.variables ?? []).entries()) {
      const place = source.place.at("variables", index);
      const twin = declared.get(spec.name);
      if (!twin) declared.set(spec.name, { spec, place });
      else if (twin.place.source === place.source || contradicts(spec, twin.spec))
        report(variableDuplicate(place.at("name"), spec, firstDefined(twin.place.at("name"))));
    }
  }
  return declared;
}

/** What the templates of one prompt share, and what linking them finds out. */
export class PromptState {
  readonly report: Report;
  readonly declared: Declared;
  /** The variables that the prompt declares itself, and not only in a variant. */
  readonly own: ReadonlySet<string>;
  readonly untypedDefaults: Untyped["defaults"] | undefined;
  readonly fixed: ReadonlyMap<string, unknown>;
  readonly fragments: FragmentFinder;

  readonly uses = new Uses();
  /** The fixed variables that a template reads. */
  readonly read = new Map<string, Place>();
  /** The names in model blocks. */
  readonly models = new Map<string, Place>();
  readonly inlined = new Set<FragmentSource>();
  /** Each source template that went into the prompt, fragments too. */
  readonly templates: Template[] = [];
  /** A template has a block that `env` settles. */
  hasEnvironments = false;
  /** The characters linked so far. */
  size = 0;

  private readonly parsed = new Map<Template, SourceNode[]>();

  /** `sources` is the prompt, then its variants. */
  constructor(
    sources: PromptSource[],
    readonly context: LinkContext,
  ) {
    this.report = context.report;
    this.declared = declaredIn(sources, context.report);
    this.own = new Set(sources[0]?.spec.variables?.map(({ name }) => name));
    this.untypedDefaults = sources[0]?.untyped?.defaults;
    this.fixed = fixedValues(context.vars, this.declared);
    this.fragments = new FragmentFinder(sources, this.declared, this.fixed, context);
  }

  /** A template is linked once for each override, but parsed once. */
  parse(template: Template): SourceNode[] {
    let nodes = this.parsed.get(template);
    if (nodes) return nodes;
    const parsed = parseTemplate(template.text, template.place, template.syntax);
    parsed.findings.forEach(this.report);
    nodes = parsed.nodes;
    this.parsed.set(template, nodes);
    this.templates.push(template);
    return nodes;
  }

  /** The rest of this state lives until the whole project is checked, and a large project has many. */
  forgetTrees(): void {
    this.parsed.clear();
  }
}
