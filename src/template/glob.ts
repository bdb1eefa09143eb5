/** Whether a name fits a pattern, where `*` stands for any text. It takes linear time. */
export const matchesGlob = (pattern: string, name: string): boolean => fitsParts(pattern.split("*"), name);

/** Whether a name consists of these parts, in this order, with any text between them. */
export function fitsParts([prefix = "", ...others]: string[], name: string): boolean {
  const suffix = others.pop();
  if (suffix === undefined) return name === prefix;
  let position = prefix.length;
  for (const part of others) {
    const found = name.indexOf(part, position);
    if (found < 0) return false;
    position = found + part.length;
  }
  return name.startsWith(prefix) && name.endsWith(suffix) && position <= name.length - suffix.length;
}

/** Text as a regular expression that matches it. */
export const escapePattern = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
