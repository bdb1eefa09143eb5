/** Whether a model's name fits a pattern, where `*` stands for any text. */
export function matchesGlob(pattern: string, model: string): boolean {
  // A mark at each end of both makes the first part a prefix and the last a suffix.
  let position = 0;
  return `\0${pattern}\0`.split("*").every((part) => {
    const found = `\0${model}\0`.indexOf(part, position);
    position = found + part.length;
    return found >= 0;
  });
}

/** The exact name, else the longest glob that matches. Ties go by alphabet, so the order of keys never matters. */
export const pickOverride = (keys: string[], model: string): string | undefined =>
  keys.includes(model)
    ? model
    : keys.filter((key) => matchesGlob(key, model)).sort((a, b) => b.length - a.length || (a < b ? -1 : 1))[0];
