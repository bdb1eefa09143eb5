/** A source template that prints exactly this text. */
export const escapeSource = (text: string): string =>
  text
    // A backslash before an escape would cancel it, so a comment keeps the two apart.
    .replace(/(\\?)\{\{/g, (_braces, backslash: string) => `${backslash && "\\\\{{!}}"}\\{{`)
    // A comment also hides a directive.
    .replace(/^([ \t]*)#ECP-/gm, "$1#{{!}}ECP-");
