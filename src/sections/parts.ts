import type { SectionItem } from "../format/index.js";
import { isRecord, own, print } from "../runtime/values.js";
import { escapePattern } from "../template/glob.js";
import { escapeText, NOTHING } from "../template/pack/print.js";
import { markedValue } from "./marks.js";
import { type Choice, primaryField } from "./state.js";

export interface List {
  heading: string;
  entries: string[];
}

/** What a token yields. */
export type Part = string | List;

export function printPart(part: Part): string {
  if (typeof part === "string") return part;
  const { heading, entries } = part;
  if (!heading && entries.length < 2) return entries[0] ?? "";
  return `${heading && `${heading}\n`}- ${entries.join("\n- ")}`;
}

/** Lists join under their first heading. Anything else becomes paragraphs. */
export function combine(candidates: (Part | undefined)[]): Part | undefined {
  const parts = candidates.filter((part) => part !== undefined);
  if (parts.length < 2) return parts[0];
  if (!parts.every((part) => typeof part !== "string")) return parts.map(printPart).join("\n\n");
  return {
    heading: parts.find(({ heading }) => heading)?.heading ?? "",
    entries: parts.flatMap(({ entries }) => entries),
  };
}

/** A value as template text, such that no tag can form in it or at its ends, and the assembly leaves its blank lines. */
const asTemplate = (value: string, before: string): string =>
  (/\{\s*$/.test(before) ? NOTHING : "") +
  escapeText(value).replace(/(?<=\n\n)(?=\n)/g, NOTHING) +
  (/\{\s*$/.test(value) ? NOTHING : "");

/** A name may be declared with its braces, which then stay in its key in the state. */
const bare = (name: string): string => name.replace(/^\{+|\}+$/g, "");

const patterns = new WeakMap<string[], RegExp>();

function patternOf(names: string[], isTemplate: boolean): RegExp {
  let pattern = patterns.get(names);
  if (!pattern) {
    const alternatives = names.map((name) => escapePattern(bare(name))).join("|");
    // In a template, two braces on each side are a tag.
    pattern = new RegExp(`${isTemplate ? `(?!(?<=\\{)\\{(?:${alternatives})\\}\\})` : ""}\\{(${alternatives})\\}`, "g");
    patterns.set(names, pattern);
  }
  return pattern;
}

/** Turns the fields of one section's items into text. */
export class Fields {
  constructor(
    readonly choice: Choice,
    /** The texts are pack templates, which the runtime renders after the assembly. */
    private readonly isTemplate: boolean,
    private readonly marks = false,
  ) {}

  /** In one pass, so that a value is never scanned again. */
  fill(value: unknown): string {
    const text = print(value);
    const names = this.choice.section.template_vars;
    if (!names?.length || !text.includes("{")) return text;
    return text.replace(patternOf(names, this.isTemplate), (_tag, name: string, offset: number) => {
      const filled = this.choice.variable(names.find((declared) => bare(declared) === name) ?? name);
      const shown = this.marks ? markedValue(name, filled) : filled;
      return this.isTemplate ? asTemplate(shown, text.slice(0, offset)) : shown;
    });
  }

  field(item: SectionItem, name: string): Part | undefined {
    const value = own(item, name);
    if (name === "text" && Array.isArray(item.fragments) && item.fragments.length > 0)
      return this.withFragments(value, item.fragments);
    if (!Array.isArray(value)) return this.fill(value) || undefined;
    const entries = this.choice.filter(item, name, value).map((entry) => this.fill(entry));
    const heading = name === "items" || name === "examples" ? this.fill(item.pre_context || item["pre_context:"]) : "";
    return entries.length > 0 ? { heading, entries } : undefined;
  }

  get primary(): string {
    return primaryField(this.choice.name);
  }

  body(item: SectionItem | undefined): Part | undefined {
    return item && this.field(item, Array.isArray(item.items) ? "items" : this.primary);
  }

  private withFragments(base: unknown, fragments: unknown[]): string | undefined {
    const kept = fragments.filter(isRecord).filter((fragment) => {
      const gate = print(fragment.if_var || fragment.var);
      return !gate || this.choice.variable(gate).trim() !== "";
    });
    const texts = [base, ...kept.map((fragment) => fragment.text)].map((text) => this.fill(text));
    return (
      texts
        .filter((text) => text.trim())
        .join(" ")
        .trim() || undefined
    );
  }
}
