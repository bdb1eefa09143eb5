import type { Section } from "../../format/index.js";
import { PromptPackError } from "../../runtime/error.js";
import { compact, unlessEmpty } from "../../runtime/objects.js";
import { isRecord, print } from "../../runtime/values.js";
import { assembleStretches, type Sectioned } from "../../sections/assemble.js";
import { gateVariables, sectionVariables } from "../../sections/state.js";
import { escapeText, printTag } from "../../template/pack/print.js";
import { mergeStretches, ownText } from "../../template/stretches.js";
import { plainPath } from "../../template/tree.js";
import { sectionInvalid } from "../diagnostics/catalogue/sections.js";
import type { Place } from "../diagnostics/place.js";
import { printTemplate } from "../emit/template.js";
import { hasPlainSections, type PromptSource } from "../formats/entries.js";
import type { LinkedNode } from "./linked.js";
import { linkTemplate } from "./linker.js";
import { settlePlaceholders } from "./section-values.js";
import type { PromptState } from "./state.js";

export interface LinkedSections extends Sectioned {
  /** The assembly with no state and seed 0, as a pack's template. */
  defaultTemplate: string;
  /** By section, what the texts of its items were printed from. */
  texts: Map<string, LinkedNode[][]>;
}

/** The fields of an item that name things, and so are never templates. */
const NAMES = ["id", "name", "include_sections", "if_var", "var"];

/** Replaces each text in a section's items, however deep it lies. */
export function mapTexts(value: unknown, place: Place, replace: (text: string, place: Place) => string): unknown {
  if (Array.isArray(value)) return value.map((item, index) => mapTexts(item, place.at(index), replace));
  if (!isRecord(value)) return typeof value === "string" ? replace(value, place) : value;
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [
      key,
      NAMES.includes(key) ? inner : mapTexts(inner, place.at(key), replace),
    ]),
  );
}

/** Any item may be left out, so none of its variables is always needed. */
function linkText(text: string, place: Place, state: PromptState): LinkedNode[] {
  const models = state.models.size;
  const nodes = linkTemplate({ text, place }, { model: "", markers: [] }, state) as LinkedNode[];
  if (state.models.size > models) {
    const advice = "Use an override's prefix or suffix, or a route.";
    state.report(
      sectionInvalid([...state.models.values()].at(-1), {
        problem: "A model block cannot stand in a section.",
        advice,
      }),
    );
  }
  return nodes;
}

/**
 * The assembly that `loadWithVars` renders. In it, a section's `{name}` is the tag of the prompt's variable of that
 * name, unless the name is optional and decides whether a sentence shows.
 */
function defaultTemplateOf(linked: Sectioned, { declared, fixed }: PromptState): string {
  const gates = gateVariables(linked.sections);
  const names = [...new Set(sectionVariables(linked.sections))].filter((name) => {
    const spec = declared.get(name)?.spec;
    const isGiven = (spec?.required ?? spec?.default === undefined) || print(spec?.default) !== "";
    return spec && !fixed.has(name) && (isGiven || !gates.includes(name));
  });
  const tagOf = (name: string): string => printTag({ kind: "value", expression: plainPath([name]) });
  const vars = Object.fromEntries(names.map((name) => [name, tagOf(name)]));
  const stretches = assembleStretches(linked, { vars }, { seed: 0 }).map(({ text, origin }) =>
    origin.kind === "value" && names.includes(origin.name) ? { text: tagOf(origin.name), origin } : ownText(text),
  );
  // Texts are merged before they are escaped, because a tag can form where two meet.
  return mergeStretches(stretches)
    .map(({ text, origin }) => (origin.kind === "value" || linked.sections_are_templates ? text : escapeText(text)))
    .join("");
}

/** A variable of the prompt gives its default, or its fixed value, to a section's `{name}`. */
function withVariables(section: Section, place: Place, state: PromptState): Section {
  const defaults = (section.template_vars ?? []).flatMap((name, index) => {
    const at = place.at("template_vars", index);
    if (state.fixed.has(name)) state.read.set(name, at);
    else if (state.declared.has(name)) state.uses.add(name, { place: at, type: "string", need: "never" });
    const value =
      state.fixed.get(name) ?? section.template_var_defaults?.[name] ?? state.declared.get(name)?.spec.default;
    return value === undefined ? [] : [[name, value]];
  });
  return compact({
    ...section,
    template_var_defaults: unlessEmpty({ ...section.template_var_defaults, ...Object.fromEntries(defaults) }),
  });
}

export function linkSections(source: PromptSource, state: PromptState): LinkedSections | undefined {
  const { spec, place } = source;
  if (!spec.sections) return;
  const isPlain = hasPlainSections(source);
  const texts = new Map<string, LinkedNode[][]>();
  const entries = Object.entries(spec.sections).map(([name, section]) => {
    const at = place.at("sections", name);
    const names = section.template_vars ?? [];
    const linkedTexts: LinkedNode[][] = [];
    texts.set(name, linkedTexts);
    const linkAndPrint = (text: string, textAt: Place): string => {
      const nodes = settlePlaceholders(linkText(text, textAt, state), { names, fixed: state.fixed, place: textAt });
      linkedTexts.push(nodes);
      return printTemplate(nodes);
    };
    const items = isPlain ? section.items : mapTexts(section.items, at.at("items"), linkAndPrint);
    return [name, { ...withVariables(section, at, state), items }];
  });
  const sections: Record<string, Section> = Object.fromEntries(entries);
  const isTemplate = !isPlain && JSON.stringify(sections).includes("{{");
  const linked = {
    sections,
    texts,
    assembly_order: spec.assembly_order ?? Object.keys(sections),
    sections_are_templates: isTemplate || undefined,
  };
  try {
    return { ...linked, defaultTemplate: defaultTemplateOf(linked, state) };
  } catch (error) {
    // The check of each section reports a faulty saved state, with its place.
    if (error instanceof PromptPackError) return { ...linked, defaultTemplate: "" };
    throw error;
  }
}
