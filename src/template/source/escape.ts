import { SIMPLE_NAME } from "../tree.js";

/** A source template that prints exactly this text. */
export const escapeSource = (text: string): string =>
  text
    // A backslash before an escape would cancel it, so a comment keeps the two apart.
    .replace(/(\\?)\{\{/g, (_braces, backslash: string) => `${backslash && "\\\\{{!}}"}\\{{`)
    // A comment also hides a directive.
    .replace(/^([ \t]*)#ECP-/gm, "$1#{{!}}ECP-");

/** A tag that prints the variable of exactly this name, to follow escaped text that ends in `before`. */
export function sourceOfSlot(name: string, before: string): string {
  const path = SIMPLE_NAME.test(name) ? name : `[${name}]`;
  // A brace would join the tag, so a space that the tag trims away stands between them.
  if (before === "{") return ` {{~${path}}}`;
  // A backslash would escape it, unless it is doubled.
  return `${before === "\\" ? "\\" : ""}{{${path}}}`;
}

/** Between these, braces are text. */
export const RAW_BLOCK = { opener: "{{{{raw}}}}", closer: "{{{{/raw}}}}" };
