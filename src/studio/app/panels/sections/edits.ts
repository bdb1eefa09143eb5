import type { PromptSpec, Section, SectionItem } from "../../../../format/index.js";
import { selectorOf } from "../../../../sections/state.js";
import { parseToken } from "../../../../sections/tokens.js";

export type Sections = Record<string, Section>;

/** An item's fields that are not text for a token to name. */
export const SPECIAL_FIELDS = ["id", "name", "fragments", "include_sections"];

export const mapValues = <T>(record: Record<string, T>, change: (value: T, key: string) => T): Record<string, T> =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]));

/** Keeps the entry's place. Without a new key, the entry goes. */
export const rekeyed = <T>(record: Record<string, T>, from: string, to?: string): Record<string, T> =>
  Object.fromEntries(
    Object.entries(record).flatMap(([key, value]) => (key !== from ? [[key, value]] : to ? [[to, value]] : [])),
  );

/** What is empty is left out of the file. */
export const unlessBlank = <T extends object>(value: T): T | undefined =>
  Object.values(value).some((inner) => inner !== undefined) ? value : undefined;

export const moved = <T>(list: T[], from: number, to: number): T[] =>
  list.toSpliced(from, 1).toSpliced(to, 0, list[from] as T);

/** The fields that hold a list in some item, each with its greatest length. */
export function listFieldsOf({ items }: Section): Map<string, number> {
  const lengths = new Map<string, number>();
  for (const [field, value] of items.flatMap((item) => Object.entries(item))) {
    if (Array.isArray(value) && !SPECIAL_FIELDS.includes(field))
      lengths.set(field, Math.max(value.length, lengths.get(field) ?? 0));
  }
  return lengths;
}

/** The tokens that name a section, one of its fields or one of its items. */
export const tokensOf = (sections: Sections): string[] =>
  Object.entries(sections).flatMap(([name, { items }]) => {
    const fields = items.flatMap((item) => Object.keys(item)).filter((field) => !SPECIAL_FIELDS.includes(field));
    const names = items.flatMap((item) => item.name || item.id || []);
    const parts = new Set([...fields, ...(name === "sentiment" ? ["scale"] : []), ...names]);
    return [name, ...Array.from(parts, (part) => `${name}.${part}`)];
  });

/** Changes each token in the prompt's order and its routes'. A token for which there is no result goes. */
function withTokens({ assembly_order, routes }: PromptSpec, change: (token: string) => string | undefined): PromptSpec {
  const changed = (order?: string[]) => order?.flatMap((token) => change(token) ?? []);
  return {
    assembly_order: changed(assembly_order),
    routes: routes && mapValues(routes, (route) => ({ ...route, assembly_order: changed(route.assembly_order) })),
  };
}

/** Renames a section wherever it is named, or without a new name removes it. */
export function withSectionRenamed(spec: PromptSpec, from: string, to?: string): PromptSpec {
  const { sections = {} } = spec;
  const retoken = (token: string): string | undefined => {
    const { section, rest, inner } = parseToken(token, sections);
    const head = section === from ? to : token.split(/[.[]/)[0];
    if (head === undefined) return;
    if (inner === undefined) return section !== from ? token : rest === undefined ? head : `${head}.${rest}`;
    const inside = retoken(inner);
    return inside && `${head}[${inside}]`;
  };
  const reinclude = (item: SectionItem): SectionItem => ({
    ...item,
    include_sections: item.include_sections?.flatMap((name) => (name === from ? (to ?? []) : name)),
  });
  return {
    ...withTokens(spec, retoken),
    sections: mapValues(rekeyed(sections, from, to), (section) => ({
      ...section,
      items: section.items.map(reinclude),
    })),
  };
}

/** Renames an item wherever it is named, or without a new name removes it. */
export function withItemRenamed(spec: PromptSpec, name: string, index: number, to?: string): PromptSpec {
  const { sections = {} } = spec;
  const section = sections[name];
  const item = section?.items[index];
  if (!section || !item) return {};
  const renamed = to === undefined ? [] : [{ ...item, [item.id || !item.name ? "id" : "name"]: to }];
  const ids = [section.selected ?? []].flat().flatMap((id) => (id === selectorOf(item) ? (to ?? []) : id));
  const selected = Array.isArray(section.selected) ? ids : ids[0];
  const [before, after] = [item, renamed[0]].map((each) => each?.name || each?.id);
  const retoken = (token: string): string | undefined => {
    const { section: owner, rest } = parseToken(token, sections);
    const namesItem = owner === name && rest && rest === before && !section.items.some((each) => rest in each);
    return namesItem ? after && `${name}.${after}` : token;
  };
  return {
    ...withTokens(spec, retoken),
    sections: { ...sections, [name]: { ...section, selected, items: section.items.toSpliced(index, 1, ...renamed) } },
  };
}
