import { posix } from "node:path";
import type { DialectName } from "../../dialects/template.js";
import type { ContentPart, MessageSpec, ModelOverrideSpec } from "../../format/index.js";
import { print } from "../../runtime/values.js";
import { normalPath } from "../../support/files.js";
import { attachedBytes } from "../data/attachment.js";
import { spelling } from "../data/shape.js";
import { fileMissing } from "../diagnostics/catalogue/files.js";
import { limitExceeded } from "../diagnostics/catalogue/project.js";
import { dialectInvalid, tagInvalid } from "../diagnostics/catalogue/templates.js";
import type { Place } from "../diagnostics/place.js";
import type { PromptSource } from "../formats/entries.js";
import { declaredType } from "../formats/variable-values.js";
import { LIMITS } from "../limits.js";
import { unreadable } from "../project/unreadable.js";
import type { Template } from "./context.js";
import { DialectLinker } from "./dialect.js";
import { splitAsDotprompt } from "./dotprompt-split.js";
import {
  type HistoryMarker,
  isMessage,
  type LinkedEntry,
  type LinkedMessage,
  type LinkedNode,
  type LinkedPart,
  type LinkedTemplate,
  type MarkerKind,
  textNode,
} from "./linked.js";
import { linkTemplate } from "./linker.js";
import type { LinkedSections } from "./sections.js";
import { holdsRoleMarker, holdsSystemMarker, splitBody } from "./split.js";
import type { PromptState } from "./state.js";

/** What one key of `model_overrides`, or one variant file, changes. */
export interface Override {
  spec: ModelOverrideSpec;
  place: Place;
  variant?: PromptSource;
}

const IN_MESSAGE: MarkerKind[] = ["media", "cache"];
const IN_BODY: MarkerKind[] = [...IN_MESSAGE, "role"];

const isSystem = (entry: LinkedEntry): entry is LinkedMessage => isMessage(entry) && entry.role === "system";

const isSystemText = (entry: LinkedEntry): entry is LinkedMessage & { content: LinkedTemplate } =>
  isSystem(entry) && !("parts" in entry.content);

const nodesIn = (entry: LinkedEntry): LinkedNode[] =>
  isMessage(entry) && Array.isArray(entry.content) ? entry.content : [];

/** Links a prompt's messages, for the base and for each override in turn. */
export class MessageLinker {
  private readonly templates = new Map<object, Map<string, Template>>();
  private readonly dialects: DialectLinker;
  private model: string | undefined;
  /** The language of the file whose templates are being linked, unless it is our own. */
  private dialect: DialectName | "none" | undefined;
  private sharedEntries: LinkedEntry[] | undefined;

  constructor(
    private readonly prompt: PromptSource,
    private readonly state: PromptState,
    private readonly sections?: LinkedSections,
  ) {
    this.dialects = new DialectLinker(state, prompt.spec.tests?.map(({ vars }) => vars) ?? []);
  }

  link(model?: string, override?: Override): LinkedEntry[] {
    this.model = model;
    const { variant } = override ?? {};
    const hasOwnText = variant?.spec.system_template !== undefined || variant?.spec.messages !== undefined;
    const source = variant && hasOwnText ? variant : this.prompt;
    this.useFormatOf(source);
    let entries = this.ownEntries(source);
    if (override) entries = this.overridden(entries, override);
    const firstTurn = entries.findIndex((entry) => !isSystem(entry));
    const exampleSource = variant?.spec.examples ? variant : this.prompt;
    this.useFormatOf(exampleSource);
    const examples = this.examples(exampleSource);
    this.dialects.keepAbsencesVisible();
    if (examples[0]) this.needKnownEnd(entries, "the examples", examples[0].place);
    return entries.toSpliced(firstTurn < 0 ? entries.length : firstTurn, 0, ...examples);
  }

  /** Something goes where the system message ends, which is not known if a block starts it, or continues and ends it. */
  private needKnownEnd(entries: LinkedEntry[], what: string, place: Place): void {
    const system = entries.find(isSystemText);
    const isUnknown = system ? holdsRoleMarker(nodesIn(system)) : holdsSystemMarker(entries.flatMap(nodesIn));
    if (!isUnknown) return;
    const problem = `Only a render knows where the system message ends, so there is no place for ${what}.`;
    const advice = system
      ? "Start the block that holds {{role}} with that marker, and put another marker after the block."
      : 'Move {{role "system"}} out of its block, to before it.';
    this.state.report(tagInvalid(place, { problem, advice }));
  }

  private useFormatOf({ spec }: PromptSource): void {
    const format = spec.template_format ?? this.prompt.spec.template_format;
    this.dialect = format === "handlebars" ? undefined : format;
  }

  /** Without a model block, the prompt's own text is the same under every override. */
  private ownEntries(source: PromptSource): LinkedEntry[] {
    if (source === this.prompt && this.sharedEntries) return this.sharedEntries;
    const entries = [...this.body(source), ...this.messages(source)];
    if (this.model === undefined && this.state.models.size === 0) this.sharedEntries = entries;
    return entries;
  }

  /** One field's template is the same object each time, so that it is parsed once. */
  private template(holder: object, field: string, text: string, place: Place): Template {
    const fields = this.templates.get(holder) ?? new Map<string, Template>();
    const template = fields.get(field) ?? { text, place, format: this.dialect };
    this.templates.set(holder, fields.set(field, template));
    return template;
  }

  private nodes(template: Template, markers: MarkerKind[]): (LinkedNode | HistoryMarker)[] {
    return linkTemplate(template, { model: this.model, markers }, this.state);
  }

  /** A template that stays inside one message. */
  private oneMessage(template: Template, markers = IN_MESSAGE): LinkedTemplate {
    if (this.dialect === "none") return this.plainText(template);
    if (this.dialect) return this.dialects.link(template, this.dialect, this.model !== undefined);
    return this.nodes(template, markers) as LinkedNode[];
  }

  private plainText(template: Template): LinkedNode[] {
    if (!this.state.templates.includes(template)) this.state.templates.push(template);
    return template.text ? [textNode(template.text)] : [];
  }

  private field<Field extends string>(
    holder: { [Key in Field]?: unknown },
    field: Field,
    place: Place,
    markers?: MarkerKind[],
  ): LinkedTemplate {
    const value = holder[field];
    if (typeof value === "number") return [textNode(spelling(value, place.at(field)))];
    if (typeof value !== "string") return value === undefined ? [] : [textNode(print(value))];
    // Jinja2 drops a template's last line break, but a prefix's is not the last of the message.
    const keepsBreak = this.dialect === "jinja2" && field === "system_template_prefix";
    return this.oneMessage(this.template(holder, field, keepsBreak ? `${value}\n` : value, place.at(field)), markers);
  }

  private body(source: PromptSource): LinkedEntry[] {
    const { spec, place, body, syntax } = source;
    // A variant that keeps its prompt's template language keeps its role lines too.
    const chat = source.chat ?? (spec.template_format === undefined ? this.prompt.chat : undefined);
    if (spec.sections && this.sections) {
      const content: LinkedNode[] = [{ kind: "text", text: this.sections.defaultTemplate, isAssembly: true }];
      return [{ role: "system", content, place: place.key("sections") }];
    }
    if (syntax) {
      const template = { text: spec.system_template ?? "", place: body ?? place, syntax };
      return splitAsDotprompt(this.nodes(template, [...IN_BODY, "history"]), template.place, this.state);
    }
    if (!spec.system_template) return [];
    const template = this.template(spec, "system_template", spec.system_template, body ?? place.at("system_template"));
    if (chat && this.dialect && this.dialect !== "none") return this.dialects.linkChat(template, this.dialect, chat);
    if (this.dialect && body) this.dialects.checkRoleLines(template);
    if (this.dialect) return [{ role: "system", content: this.oneMessage(template), place: template.place }];
    const history = this.state.declared.get("history")?.spec;
    const hasHistory = body && (!history || declaredType(history) === "array");
    return splitBody(this.nodes(template, hasHistory ? [...IN_BODY, "history"] : IN_BODY), template.place);
  }

  private messages({ spec, place: specPlace }: PromptSource): LinkedEntry[] {
    return (spec.messages ?? []).map((entry, index) => {
      const place = specPlace.at("messages", index);
      return "placeholder" in entry ? { ...entry, place } : { ...entry, content: this.content(entry, place), place };
    });
  }

  private examples({ spec, place: specPlace }: PromptSource): LinkedMessage[] {
    return (spec.examples ?? []).flatMap((example, index) => {
      const place = specPlace.at("examples", index);
      return [
        { role: "user", content: this.field(example, "input", place), place },
        { role: "assistant", content: this.field(example, "output", place), place },
      ];
    });
  }

  private content(message: MessageSpec, place: Place): LinkedMessage["content"] {
    if (typeof message.content === "string") return this.field(message, "content", place);
    return { parts: message.content.map((part, index) => this.part(part, place.at("content", index))) };
  }

  private part(part: ContentPart, place: Place): LinkedPart {
    const { type, media } = part;
    if (!media) return { type, text: this.field(part, "text", place, []), place };
    const { file_path: path, ...rest } = media;
    const source = media.url === undefined ? "base64" : "url";
    const template =
      path === undefined
        ? this.field(media, source, place.at("media"), [])
        : this.asset(path, place.at("media", "file_path"));
    if (Array.isArray(template)) return { type, media: rest, source, template, place };
    const problem = `a media ${source} can only substitute names`;
    const advice = "Pass the finished value in as one variable.";
    this.state.report(dialectInvalid(place.at("media", source), { dialect: template.dialect, problem, advice }));
    return { type, media: rest, source, template: [], place };
  }

  /** A file goes into the pack, so that it is there wherever the pack is. */
  private asset(path: string, place: Place): LinkedNode[] {
    const { library, report } = this.state.context;
    const file = normalPath(posix.dirname(place.source.file), path);
    if (!library.exists(file)) {
      report(fileMissing(place, { path: file, neighbours: library.filesBelow(posix.dirname(file)) }));
      return [];
    }
    try {
      const bytes = attachedBytes(library.readAsset(file));
      if (bytes.length <= LIMITS.fileSize) return [textNode(Buffer.from(bytes).toString("base64"))];
      report(limitExceeded(place, { what: "bytes in a source file", limit: LIMITS.fileSize }));
    } catch (error) {
      report({ ...unreadable(file, error), place });
    }
    return [];
  }

  /** The system message becomes prefix + (replacement, else base) + suffix. A replacement with roles replaces all. */
  private overridden(base: LinkedEntry[], { spec, place }: Override): LinkedEntry[] {
    let entries = base;
    let replacement: LinkedTemplate | undefined;
    if (spec.system_template && this.dialect) replacement = this.field(spec, "system_template", place);
    else if (spec.system_template) {
      const template = this.template(spec, "system_template", spec.system_template, place.at("system_template"));
      const nodes = this.nodes(template, IN_BODY);
      if (holdsRoleMarker(nodes)) entries = splitBody(nodes, template.place);
      else replacement = nodes as LinkedNode[];
    }
    const prefix = this.field(spec, "system_template_prefix", place);
    const suffix = this.field(spec, "system_template_suffix", place);
    if (!replacement && [prefix, suffix].every((affix) => Array.isArray(affix) && affix.length === 0)) return entries;

    const system = entries.find(isSystemText);
    if (replacement || spec.system_template_suffix || !system) this.needKnownEnd(entries, "this override", place);
    const content = this.dialects.join([prefix, replacement ?? system?.content ?? [], suffix]);
    return system
      ? entries.with(entries.indexOf(system), { ...system, content })
      : [{ role: "system", content, place }, ...entries];
  }
}
