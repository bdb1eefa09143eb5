import type { SectionItem } from "../format/index.js";
import { isRecord, own, print } from "../runtime/values.js";
import { escapePattern } from "../template/glob.js";
import { guardAfter, packPieces, sealedText } from "../template/pack/pieces.js";
import { NOTHING } from "../template/pack/print.js";
import {
  joinStretches,
  ownText,
  plainText,
  replaceInStretches,
  type Stretch,
  StretchCursor,
  trimStretches,
  valueText,
} from "../template/stretches.js";
import { type Choice, gateOf, primaryField } from "./state.js";

export interface List {
  heading: Stretch[];
  entries: Stretch[][];
}

/** What a token yields. */
export type Part = Stretch[] | List;

export const isList = (part: Part): part is List => !Array.isArray(part);

export function printPart(part: Part): Stretch[] {
  if (!isList(part)) return part;
  const { heading, entries } = part;
  if (plainText(heading)) return joinStretches([heading, ...entries], "\n- ");
  return entries.length < 2 ? (entries[0] ?? []) : [ownText("- "), ...joinStretches(entries, "\n- ")];
}

/** Lists join under their first heading. Anything else becomes paragraphs. */
export function combine(candidates: (Part | undefined)[]): Part | undefined {
  const parts = candidates.filter((part) => part !== undefined);
  if (parts.length < 2) return parts[0];
  if (!parts.every(isList)) return joinStretches(parts.map(printPart), "\n\n");
  return {
    heading: parts.find(({ heading }) => plainText(heading))?.heading ?? [],
    entries: parts.flatMap(({ entries }) => entries),
  };
}

const unlessEmpty = (stretches: Stretch[]): Stretch[] | undefined => (plainText(stretches) ? stretches : undefined);

/** A value as template text. The assembly would shorten a run of blank lines, so the run is broken up. */
const asTemplate = (value: string): string => sealedText(value).replace(/(?<=\n\n)(?=\n)/g, NOTHING);

/** A name may be declared with its braces, which then stay in its key in the state. */
const bare = (name: string): string => name.replace(/^\{+|\}+$/g, "");

const patterns = new WeakMap<string[], RegExp>();

/** Matches `{name}` for each of a section's `template_vars`. */
export function placeholderPattern(names: string[]): RegExp {
  let pattern = patterns.get(names);
  if (!pattern) {
    pattern = new RegExp(`\\{(${names.map((name) => escapePattern(bare(name))).join("|")})\\}`, "g");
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
    /** The section's texts by origin, as far as that is known. */
    private readonly origins?: Stretch[][],
  ) {}

  /** In one pass, so that a value is never scanned again. */
  fill(value: unknown): Stretch[] {
    const text = print(value);
    const stretches = this.origins?.find((known) => plainText(known) === text) ?? [ownText(text)];
    const names = this.choice.section.template_vars;
    if (!names?.length || !text.includes("{")) return stretches;
    if (!this.isTemplate) return this.withValues(stretches, names);
    const cursor = new StretchCursor(stretches);
    return packPieces(text).flatMap(({ spelling, isTag }) => {
      const piece = cursor.take(spelling.length);
      return isTag ? piece : this.withValues(piece, names);
    });
  }

  private withValues(literal: Stretch[], names: string[]): Stretch[] {
    return replaceInStretches(literal, placeholderPattern(names), (_placeholder, { 1: name = "", index, input }) => {
      const value = this.choice.variable(
        names.includes(name) ? name : (names.find((declared) => bare(declared) === name) ?? name),
      );
      if (!this.isTemplate) return [valueText(name, value)];
      return [ownText(guardAfter(input.slice(0, index))), valueText(name, asTemplate(value))];
    });
  }

  field(item: SectionItem, name: string): Part | undefined {
    const value = own(item, name);
    if (name === "text" && Array.isArray(item.fragments) && item.fragments.length > 0)
      return this.withFragments(value, item.fragments);
    if (!Array.isArray(value)) return unlessEmpty(this.fill(value));
    const entries = this.choice.filter(item, name, value).map((entry) => this.fill(entry));
    const heading = name === "items" || name === "examples" ? this.fill(item.pre_context || item["pre_context:"]) : [];
    return entries.length > 0 ? { heading, entries } : undefined;
  }

  get primary(): string {
    return primaryField(this.choice.name);
  }

  body(item: SectionItem | undefined): Part | undefined {
    return item && this.field(item, Array.isArray(item.items) ? "items" : this.primary);
  }

  private withFragments(base: unknown, fragments: unknown[]): Stretch[] | undefined {
    const kept = fragments.filter(isRecord).filter((fragment) => {
      const gate = gateOf(fragment);
      return !gate || this.choice.variable(gate).trim() !== "";
    });
    const texts = [base, ...kept.map((fragment) => fragment.text)].map((text) => this.fill(text));
    const filled = texts.filter((text) => plainText(text).trim());
    return unlessEmpty(trimStretches(joinStretches(filled, " ")));
  }
}
