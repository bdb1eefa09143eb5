import { joinJinja, withOptional } from "../../dialects/jinja/index.js";
import { parseDialect } from "../../dialects/parsers.js";
import type { DialectName, Outline, Reading, Span, TemplateFiles } from "../../dialects/template.js";
import type { ChatRules } from "../../format/index.js";
import { compact } from "../../runtime/objects.js";
import { own, print } from "../../runtime/values.js";
import { plainPath } from "../../template/tree.js";
import { dialectMethod, dialectNull, dialectRoleLine } from "../diagnostics/catalogue/dialects.js";
import type { Place } from "../diagnostics/place.js";
import { libraries } from "../dialects.js";
import { declaredType } from "../formats/variable-values.js";
import { checkChatText, checkEscaping, checkMacroCalls, firstRoleLine, fixedMessages } from "./chat.js";
import type { Template } from "./context.js";
import { dialectFault, includedFiles, textsOf } from "./included-files.js";
import { type DialectTemplate, type LinkedEntry, type LinkedNode, type LinkedTemplate, textNode } from "./linked.js";
import type { PromptState } from "./state.js";

/** One template with the files that it reads. */
interface Whole extends Outline {
  /** The template, then its files. */
  texts: Template[];
  /** Absent unless it has a tag that joins templates. */
  files?: TemplateFiles;
  isSound?: boolean;
  placeOf(span: Span): Place;
}

/** Links the templates of one prompt that are written in Jinja2, f-string or Mustache syntax. */
export class DialectLinker {
  private readonly wholes = new Map<Template, Whole>();
  /** What became nodes may yet be joined to a template that stays in its dialect. */
  private readonly sources = new Map<LinkedTemplate, DialectTemplate>();
  /** The optional variables whose absence a Jinja2 template can see. */
  private readonly watched = new Set<string>();
  /** The undeclared lists that a Prompty's own sample does without. Prompty loops over nothing then. */
  private readonly spared = new Set<string>();

  constructor(
    private readonly state: PromptState,
    /** The values in the prompt's tests. */
    private readonly samples: unknown[],
  ) {}

  link(template: Template, dialect: DialectName, isOverride: boolean): LinkedTemplate {
    const whole = this.whole(template, dialect);
    const nodes = whole.substitutions?.map((part) => this.node(part, whole));
    const source = this.use(template, dialect, isOverride, !nodes);
    this.sources.set(nodes ?? source, source);
    return nodes ?? source;
  }

  /** A body with role lines. It becomes ordinary messages if it can, and else one entry that a render splits. */
  linkChat(template: Template, dialect: DialectName, chat: ChatRules): LinkedEntry[] {
    const whole = this.whole(template, dialect);
    const { place } = template;
    if (whole.isSound) this.checkChat(whole.texts, dialect, chat);
    for (const { name, type } of this.samples.length > 0 ? whole.readings : []) {
      const isGiven = this.state.declared.has(name) || this.samples.some((vars) => own(vars, name) !== undefined);
      if (type === "array" && !isGiven) this.spared.add(name);
    }
    const isPlain = whole.readings.every(({ name }) => own(chat.inputs, name) || this.printsAsText(name));
    const parts = isPlain && whole.isSound ? whole.substitutions : undefined;
    const messages = parts && fixedMessages(parts, chat, place, (part) => this.node(part, whole));
    const source = this.use(template, dialect, false, !messages);
    for (const [name, kind] of Object.entries(chat.inputs ?? {}))
      if (kind === "thread") this.state.uses.add(name, { place, type: "array", need: "never" });
    return messages ?? [{ role: "system", content: { ...source, chat }, place }];
  }

  /** For a file's body that is one message. */
  checkRoleLines(template: Template): void {
    const found = template.format === "jinja2" || template.format === "mustache" ? firstRoleLine(template) : undefined;
    if (found) this.state.report(dialectRoleLine(found.place, found));
  }

  /** One template that renders as these would in turn. */
  join(templates: LinkedTemplate[]): LinkedTemplate {
    const kept = templates.find((template) => "dialect" in template);
    if (!kept) return ([] as LinkedNode[]).concat(...(templates as LinkedNode[][]));
    const { dialect } = kept;
    const parts = templates.flatMap((template) => this.sources.get(template) ?? []);
    const files: TemplateFiles = Object.assign({}, ...parts.map((part) => part.files));
    const sources = parts.map(({ source, files: ownFiles }, index) => {
      if (dialect !== "jinja2" || !ownFiles) return source;
      // Nothing after `extends` is printed, so such a part becomes a file of its own.
      files[`part ${index + 1}`] = source;
      return withOptional(`{% include "part ${index + 1}" %}`, [...this.watched]);
    });
    const source = dialect === "jinja2" ? joinJinja(sources) : sources.join("");
    return compact({ dialect, source, files: parts.some((part) => part.files) ? files : undefined });
  }

  /** An optional string that a use needs gets `default: ""`, and `is defined` would then always hold. */
  keepAbsencesVisible(): void {
    for (const name of this.watched) for (const use of this.state.uses.byVariable.get(name) ?? []) use.need = "never";
  }

  private checkChat(texts: Template[], dialect: DialectName, chat: ChatRules): void {
    const { report, declared } = this.state;
    const mayBeText = (name: string): boolean => {
      const spec = declared.get(name)?.spec;
      return !own(chat.inputs, name) && !(spec && /number|boolean/.test(`${declaredType(spec)}`));
    };
    for (const text of texts) checkChatText(text, chat, report);
    if (dialect === "jinja2") checkMacroCalls(texts, chat, report);
    if (dialect === "mustache") checkEscaping(texts, mayBeText, report);
  }

  private isOptional(name: string): boolean {
    const spec = this.state.declared.get(name)?.spec;
    return this.spared.has(name) || (spec?.required === false && spec.default === undefined);
  }

  /** Whether our own templates print the variable as Python does. */
  private printsAsText(name: string): boolean {
    const spec = this.state.declared.get(name)?.spec;
    if (!spec) return !this.samples.some((vars) => /object|boolean/.test(typeof own(vars, name)));
    return declaredType(spec) === "string" || (declaredType(spec) === "number" && !this.isOptional(name));
  }

  /** Records what a template reads, and gives it as it would stay in its dialect. */
  private use(template: Template, dialect: DialectName, isOverride: boolean, stays: boolean): DialectTemplate {
    const { readings, files, placeOf } = this.whole(template, dialect);
    for (const reading of readings) this.record(reading, placeOf(reading), isOverride, stays);
    const names = dialect === "jinja2" ? [...new Set(readings.map(({ name }) => name))] : [];
    const optional = names.filter((name) => this.isOptional(name));
    if (stays) for (const name of optional) this.watched.add(name);
    return compact({ dialect, source: withOptional(template.text, optional), files });
  }

  private whole(template: Template, dialect: DialectName): Whole {
    const known = this.wholes.get(template);
    if (known) return known;
    const { report, context, declared } = this.state;
    const { files, isBroken } = includedFiles(template, dialect, context.library, report);
    const placeOf = (span: Span): Place => {
      const file = span.file === undefined ? undefined : files.get(span.file);
      return (file ? file.place.via(file.tag) : template.place).within(span);
    };
    const whole: Whole = { readings: [], substitutions: [], texts: [template, ...files.values()], placeOf };
    try {
      const texts = textsOf(files);
      const parsed = isBroken ? undefined : parseDialect(dialect, template.text, libraries, texts);
      if (parsed)
        Object.assign(
          whole,
          { isSound: true, substitutions: undefined },
          parsed.outline(),
          parsed.references && { files: texts },
        );
    } catch (error) {
      report(dialectFault(error, dialect, placeOf));
    }
    const nothing = whole.readings.find(({ name }) => /^(?:null|nil)$/i.test(name) && !declared.has(name));
    if (nothing && dialect === "jinja2") report(dialectNull(placeOf(nothing), nothing));
    for (const call of whole.unknownMethods ?? []) report(dialectMethod(placeOf(call), call));
    this.wholes.set(template, whole);
    this.state.templates.push(...whole.texts);
    return whole;
  }

  private record({ name, type, need, mayBeField }: Reading, place: Place, isOverride: boolean, stays: boolean): void {
    const { declared, fixed, read, uses } = this.state;
    if (fixed.has(name)) {
      read.set(name, place);
      if (!stays) return;
    } else if (mayBeField && declared.size > 0 && !declared.has(name)) return;
    uses.add(name, { place, type, need: isOverride && need === "always" ? "in-branch" : need });
  }

  private node(part: string | Reading, { placeOf }: Whole): LinkedNode {
    if (typeof part === "string") return textNode(part);
    const { fixed } = this.state;
    if (fixed.has(part.name)) return textNode(print(fixed.get(part.name)));
    return { kind: "value", expression: plainPath([part.name]), place: placeOf(part) };
  }
}
