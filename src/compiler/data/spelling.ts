import { isMap, isScalar, isSeq, type Node, Scalar, stringify, visit } from "yaml";
import { LAYOUT } from "./yaml-edit.js";

/** How a file is laid out, so that what is added to it looks like the rest. */
export interface Style {
  isJson: boolean;
  /** One level. */
  indent: string;
  /** Whether a list's dashes stand further in than its key. */
  indentSeq: boolean;
  /** Whether it writes `{ a: 1 }` or `{a: 1}`. */
  isPadded: boolean;
}

export function styleOf(text: string, top: Node, isJson: boolean): Style {
  const columnOf = ({ range }: Node): number => (range ? range[0] - text.lastIndexOf("\n", range[0] - 1) : 0);
  let mapStep: number | undefined;
  let listStep: number | undefined;
  visit(top, {
    Pair(_key, { key, value }) {
      if (isScalar(key) && isMap(value) && !value.flow) mapStep ??= columnOf(value) - columnOf(key);
      if (isScalar(key) && isSeq(value) && !value.flow) listStep ??= columnOf(value) - columnOf(key);
    },
  });
  const indent = isJson ? (/^[ \t]+/m.exec(text)?.[0] ?? "  ") : " ".repeat(Math.max(2, mapStep ?? listStep ?? 2));
  return { isJson, indent, indentSeq: listStep !== 0, isPadded: /[:-] \{ \S/.test(text) };
}

/** A text keeps the quotes of the one that it replaces, where they can hold it. */
const styled = (value: unknown, type: Scalar.Type | undefined): unknown =>
  typeof value === "string" && type && type !== "PLAIN" ? Object.assign(new Scalar(value), { type }) : value;

const shifted = (text: string, margin: string): string => text.replace(/\n(?=.)/g, `\n${margin}`);

/** A pair of a block map, or without a key an item of a block list, which starts at this column. */
export function spellEntry(
  key: string | undefined,
  value: unknown,
  style: Style,
  column: number,
  type?: Scalar.Type,
): string {
  const entry = key === undefined ? [styled(value, type)] : new Map([[key, styled(value, type)]]);
  const options = { ...LAYOUT, indent: style.indent.length, indentSeq: style.indentSeq, aliasDuplicateObjects: false };
  const printed = stringify(entry, options);
  // A block that states its indent, or keeps its last blank lines, would depend on the lines around it.
  const isFragile = /[|>](?:\d[-+]?|\+)$/m.test(printed);
  const safe = isFragile ? stringify(entry, { ...options, blockQuote: false }) : printed;
  return shifted(safe.replace(/\n$/, ""), " ".repeat(column));
}

/** A value inside brackets or braces. With a `column`, JSON takes a line for each entry. */
export function spellInFlow(value: unknown, style: Style, column?: number, type?: Scalar.Type): string {
  if (style.isJson) {
    const { indent } = style;
    return column === undefined
      ? JSON.stringify(value)
      : shifted(JSON.stringify(value, null, indent), indent.charAt(0).repeat(column));
  }
  const options = {
    ...LAYOUT,
    collectionStyle: "flow",
    flowCollectionPadding: style.isPadded,
    aliasDuplicateObjects: false,
  } as const;
  const list = stringify([styled(value, type)], options).trim();
  return list.includes("\n") ? JSON.stringify(value) : list.slice(1, -1).trim();
}
