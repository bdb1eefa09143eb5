import type { PromptState, Section, SectionItem } from "../format/index.js";
import { PromptPackError } from "../runtime/error.js";
import { isRecord, own, print } from "../runtime/values.js";
import { NoTextError } from "../template/print.js";
import { readField } from "../template/values.js";
import { generator, sample } from "./random.js";

/** Other names by which a token may call a section. */
export const ALIASES: Record<string, string> = {
  persona: "personas",
  sentiments: "sentiment",
  injections: "static_injections",
  ending: "prompt_endings",
  endings: "prompt_endings",
};

export const stateError = (message: string): PromptPackError => new PromptPackError("state-invalid", message);

export const choicesOf = (names: readonly unknown[]): string =>
  names.length > 0 ? `The choices are ${names.map((name) => JSON.stringify(name)).join(", ")}.` : "There are none.";

const BY_SECTION = ["selections", "array_modes", "section_random", "sliders", "slider_random"] as const;
const STATE_FIELDS: string[] = ["vars", ...BY_SECTION, "template_vars"];

/** A misspelled field or section would silently change nothing. */
export function checkState(state: PromptState, sections: Record<string, Section> = {}): void {
  if (!isRecord(state)) throw stateError("The state must be an object.");
  for (const [field, value] of Object.entries(state)) {
    if (!STATE_FIELDS.includes(field)) {
      throw stateError(`The state has no field "${field}". Variables go in "vars". ${choicesOf(STATE_FIELDS)}`);
    }
    if (value != null && !isRecord(value)) throw stateError(`The state's "${field}" must be an object.`);
    for (const name of BY_SECTION.some((known) => known === field) ? Object.keys(value ?? {}) : []) {
      // promptlibretto ignores an array mode under a token's alias, and its users' states hold some.
      if (!own(sections, name) && !(field === "array_modes" && own(ALIASES, name)))
        throw stateError(`"${field}" names the unknown section "${name}". ${choicesOf(Object.keys(sections))}`);
    }
  }
}

/** The names that any of these sections fills in where it has `{name}`. */
export const sectionVariables = (sections: Record<string, Section> = {}): string[] =>
  Object.values(sections).flatMap(({ template_vars }) => template_vars ?? []);

/** The variables that decide whether a sentence of an item shows. */
export const gateVariables = (sections: Record<string, Section> = {}): string[] =>
  Object.values(sections)
    .flatMap(({ items }) => items.flatMap((item) => item.fragments ?? []))
    .map(gateOf)
    .filter(Boolean);

export const gateOf = (fragment: unknown): string => print(own(fragment, "if_var") || own(fragment, "var"));

/** Every name that an assembly may look up in its values. */
export const namesRead = (sections?: Record<string, Section>): string[] => [
  ...sectionVariables(sections),
  ...gateVariables(sections),
];

/** The field that a section's bare token yields. */
export const primaryField = (section: string): string =>
  section === "personas" || section === "sentiment" ? "context" : "text";

export const selectorOf = ({ id, name }: SectionItem): string | undefined => id || name;

/** promptlibretto's studio saves a list even where one item is meant, and the other way round. */
function savedSelection({ selected, required = true }: Section): string | string[] | undefined {
  const ids = [selected ?? []].flat().filter(Boolean);
  return required ? ids[0] : ids;
}

/** One section under one state. A caller's choice wins over the one that is saved in the section. */
export class Choice {
  readonly isRandom: boolean;
  /** Exactly one item is in use, as in a required section or after a random pick. */
  readonly isSingle: boolean;
  readonly items: SectionItem[];

  constructor(
    readonly name: string,
    readonly section: Section,
    private readonly state: PromptState,
    private readonly seed: number,
  ) {
    const chosen = own(state.selections, name) ?? undefined;
    this.isRandom = own(state.section_random, name) ?? (chosen === undefined && section.section_random === true);
    this.isSingle = section.required !== false || (this.isRandom && section.items.length > 0);
    const selected = this.select(chosen ?? savedSelection(section));
    this.items = this.isRandom ? sample(section.items, 1, generator(seed, `item/${name}`)) : selected;
  }

  /** Whether the slider's value is picked at random. */
  get isRolled(): boolean {
    const { name, state, section } = this;
    return own(state.slider_random, name) ?? (own(state.sliders, name) == null && !!section.slider_random);
  }

  slider(): number {
    const { name, state, section } = this;
    if (this.isRolled) return generator(this.seed, `slider/${name}`)(10) + 1;
    const value = own(state.sliders, name) ?? section.slider ?? 5;
    if (!Number.isFinite(value)) throw stateError(`The slider of "${name}" must be a number.`);
    return Math.trunc(value);
  }

  /** An empty value counts as none, so it cannot clear a default. */
  variable(name: string): string {
    const { state, section } = this;
    try {
      return (
        print(readField(state.template_vars, `${this.name}::${name}`)) ||
        print(readField(state.vars, name)) ||
        print(own(section.template_var_defaults, name))
      );
    } catch (cause) {
      if (!(cause instanceof NoTextError)) throw cause;
      const message = `Section "${this.name}": "${name}" ${cause.message}.`;
      throw new PromptPackError("variable-invalid", message, { variables: [name], cause });
    }
  }

  /** The entries of a list that its array mode keeps. */
  filter(item: SectionItem, field: string, entries: unknown[]): unknown[] {
    const mode = own(own(this.state.array_modes, this.name), field) ?? own(this.section.array_modes, field) ?? "all";
    if (mode === "all" || mode === "none") return mode === "all" ? entries : [];
    const [, kind, digits] = /^(index|random):(\d+)$/.exec(mode) ?? [];
    if (!kind)
      throw stateError(
        `"${mode}" is no array mode, for "${this.name}.${field}". ${choicesOf(["all", "none", "index:N", "random:K"])}`,
      );
    const number = Number(digits);
    if (kind === "index") return entries.slice(number, number + 1);
    return sample(entries, Math.max(1, number), generator(this.seed, `list/${this.name}/${selectorOf(item)}/${field}`));
  }

  private select(selection: string | string[] | undefined): SectionItem[] {
    const { name, section } = this;
    const { items } = section;
    const isRequired = section.required !== false;
    if (selection === undefined) return isRequired ? items.slice(0, 1) : [];
    const choices = (): string => choicesOf(items.flatMap((item) => selectorOf(item) ?? []));
    if (isRequired ? typeof selection !== "string" : !Array.isArray(selection)) {
      throw stateError(`The section "${name}" takes ${isRequired ? "one item" : "a list of items"}. ${choices()}`);
    }
    const wanted = [selection].flat();
    const unknown = wanted.find((id) => !items.some((item) => selectorOf(item) === id));
    if (unknown !== undefined)
      throw stateError(`The section "${name}" has no item ${JSON.stringify(unknown)}. ${choices()}`);
    return items.filter((item) => wanted.includes(selectorOf(item) as string)).slice(0, isRequired ? 1 : undefined);
  }
}
