import type { Section, SectionItem } from "../format/index.js";
import { own, print } from "../runtime/values.js";
import { ownText, plainText } from "../template/stretches.js";
import { combine, type Fields, type Part, printPart } from "./parts.js";
import { ALIASES } from "./state.js";

const SCALE = "sentiment.scale";
const DEFAULT_SCALE = "On a scale of 1-10, intensity is {value} on {emotion}.";
const EMOTIONS: Record<string, string> = { positive: "excited", negative: "annoyed" };

export interface Token {
  /** The section's real name. */
  section: string;
  /** What follows the dot. */
  rest?: string;
  /** What stands between the brackets. */
  inner?: string;
}

export function parseToken(token: string, sections: Record<string, Section>): Token {
  const [, outer, inner] = token.endsWith("]") ? (/^([A-Za-z_]+)\[([^\]]+)\]$/.exec(token) ?? []) : [];
  const dot = outer ? -1 : token.indexOf(".");
  const name = outer ?? (dot < 0 ? token : token.slice(0, dot));
  return {
    section: own(sections, name) ? name : (own(ALIASES, name) ?? name),
    rest: dot < 0 ? undefined : token.slice(dot + 1),
    inner,
  };
}

/** Tokens look among all items, selected or not, and prefer the name where selections prefer the id. */
const lookUp = ({ items }: Section, wanted: string): SectionItem | undefined =>
  items.find(({ id, name }) => (name || id) === wanted);

function scale({ choice }: Fields): Part | undefined {
  const [item] = choice.items;
  if (!choice.isSingle || !item) return;
  const values = {
    value: `${choice.slider()}`,
    emotion: print(item.scale_emotion) || own(EMOTIONS, item.id ?? "") || item.id || "feeling",
  };
  const text = (choice.section.scale_template || DEFAULT_SCALE).replace(
    /\{(value|emotion)\}/g,
    (_tag, name: keyof typeof values) => values[name],
  );
  return [ownText(text)];
}

function dotted(fields: Fields, rest: string): Part | undefined {
  const { items, isSingle, section } = fields.choice;
  const [first] = items;
  if (isSingle && first && Object.hasOwn(first, rest)) return fields.field(first, rest);
  const selected = isSingle ? undefined : combine(items.map((item) => fields.field(item, rest)));
  if (selected) return selected;
  const named = lookUp(section, rest);
  return named
    ? fields.body(named)
    : combine(items.map((item) => (Array.isArray(item.items) ? fields.field(item, "items") : undefined)));
}

export function resolveToken(
  token: string,
  sections: Record<string, Section>,
  fieldsOf: (section: string) => Fields | undefined,
): Part | undefined {
  const { section, rest, inner } = parseToken(token, sections);
  const fields = fieldsOf(section);
  if (!fields) return;
  if (token === SCALE) return scale(fields);
  if (rest !== undefined) return dotted(fields, rest);
  const { choice } = fields;
  if (inner !== undefined) {
    const key = resolveToken(inner, sections, fieldsOf);
    return key === undefined ? undefined : fields.body(lookUp(choice.section, plainText(printPart(key))));
  }
  return choice.isSingle
    ? fields.body(choice.items[0])
    : combine(choice.items.map((item) => fields.field(item, fields.primary)));
}

/** If no state can make a token yield anything: the part of it that is unknown, and what could stand there. */
export function unresolvable(
  token: string,
  sections: Record<string, Section>,
): { name: string; names: string[] } | undefined {
  const { section: name, rest, inner } = parseToken(token, sections);
  const section = own(sections, name);
  if (!section) return { name, names: Object.keys(sections) };
  if (inner !== undefined) return unresolvable(inner, sections);
  if (rest === undefined || token === SCALE) return;
  const names = [...new Set(section.items.flatMap((item) => [...Object.keys(item), item.name || item.id || ""]))];
  // A field that no item has falls back to the selected items' lists.
  return names.includes(rest) || names.includes("items") ? undefined : { name: rest, names: names.filter(Boolean) };
}
