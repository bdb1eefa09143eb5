import { joinJinja, withOptional } from "../../dialects/jinja/index.js";
import { parseDialect } from "../../dialects/parsers.js";
import { type DialectName, type Outline, type Reading, TemplateSyntaxError } from "../../dialects/template.js";
import { print } from "../../runtime/values.js";
import { plainPath } from "../../template/tree.js";
import { dialectInvalid } from "../diagnostics/catalogue/templates.js";
import type { Place } from "../diagnostics/place.js";
import { libraries } from "../dialects.js";
import type { Template } from "./context.js";
import { type LinkedNode, type LinkedTemplate, textNode } from "./linked.js";
import type { PromptState } from "./state.js";

/** Links the templates of one prompt that are written in Jinja2, f-string or Mustache syntax. */
export class DialectLinker {
  private readonly outlines = new Map<Template, Outline>();
  /** What became nodes may yet be joined to a template that stays in its dialect. */
  private readonly sources = new Map<LinkedTemplate, string>();
  /** The optional variables whose absence a Jinja2 template can see. */
  private readonly watched = new Set<string>();

  constructor(private readonly state: PromptState) {}

  link(template: Template, dialect: DialectName, isOverride: boolean): LinkedTemplate {
    const { readings, substitutions } = this.outline(template, dialect);
    for (const reading of readings) this.record(reading, template.place.within(reading), isOverride, !substitutions);
    const names = dialect === "jinja2" ? [...new Set(readings.map(({ name }) => name))] : [];
    const optional = names.filter((name) => this.isOptional(name));
    const source = withOptional(template.text, optional);
    if (!substitutions) for (const name of optional) this.watched.add(name);
    const linked = substitutions?.map((part) => this.node(part, template.place)) ?? { dialect, source };
    this.sources.set(linked, source);
    return linked;
  }

  /** One template that renders as these would in turn. */
  join(templates: LinkedTemplate[]): LinkedTemplate {
    const kept = templates.find((template) => "dialect" in template);
    if (!kept) return (templates as LinkedNode[][]).flat();
    const sources = templates.flatMap((template) => this.sources.get(template) ?? []);
    return { dialect: kept.dialect, source: kept.dialect === "jinja2" ? joinJinja(sources) : sources.join("") };
  }

  /** An optional string that a use needs gets `default: ""`, and `is defined` would then always hold. */
  keepAbsencesVisible(): void {
    for (const name of this.watched) for (const use of this.state.uses.byVariable.get(name) ?? []) use.need = "never";
  }

  private isOptional(name: string): boolean {
    const spec = this.state.declared.get(name)?.spec;
    return spec?.required === false && spec.default === undefined;
  }

  private outline(template: Template, dialect: DialectName): Outline {
    let outline = this.outlines.get(template);
    if (outline) return outline;
    try {
      outline = parseDialect(dialect, template.text, libraries).outline();
    } catch (error) {
      if (!(error instanceof TemplateSyntaxError || error instanceof RangeError)) throw error;
      const { message, advice, span } =
        error instanceof TemplateSyntaxError
          ? error
          : { message: "it is nested too deeply", advice: "Split it up.", span: { start: 0, end: 0 } };
      this.state.report(dialectInvalid(template.place.within(span), { dialect, problem: message, advice }));
      outline = { readings: [], substitutions: [] };
    }
    this.outlines.set(template, outline);
    this.state.templates.push(template);
    return outline;
  }

  private record({ name, type, need, mayBeField }: Reading, place: Place, isOverride: boolean, stays: boolean): void {
    const { declared, fixed, read, uses } = this.state;
    if (fixed.has(name)) {
      read.set(name, place);
      if (!stays) return;
    } else if (mayBeField && declared.size > 0 && !declared.has(name)) return;
    uses.add(name, { place, type, need: isOverride && need === "always" ? "in-branch" : need });
  }

  private node(part: string | Reading, place: Place): LinkedNode {
    if (typeof part === "string") return textNode(part);
    const { fixed } = this.state;
    if (fixed.has(part.name)) return textNode(print(fixed.get(part.name)));
    return { kind: "value", expression: plainPath([part.name]), place: place.within(part) };
  }
}
