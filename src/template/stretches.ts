/* A text that knows where its parts come from. The origins lie beside the text, where no value can forge one. */

export type Origin = { kind: "text" } | { kind: "fragment" | "value" | "section"; name: string };

export interface Stretch {
  text: string;
  origin: Origin;
}

/** The prompt's own words. */
export const OWN_TEXT: Origin = { kind: "text" };

export const ownText = (text: string): Stretch => ({ text, origin: OWN_TEXT });

export const valueText = (name: string, text: string): Stretch => ({ text, origin: { kind: "value", name } });

export function plainText(stretches: readonly Stretch[]): string {
  let text = "";
  for (const stretch of stretches) text += stretch.text;
  return text;
}

export function joinStretches(texts: readonly Stretch[][], separator: string): Stretch[] {
  const joined: Stretch[] = [];
  const between = ownText(separator);
  texts.forEach((stretches, index) => {
    if (index > 0) joined.push(between);
    for (const stretch of stretches) joined.push(stretch);
  });
  return joined;
}

/** Goes through a text from its start, and cuts stretches where it must. */
export class StretchCursor {
  /** How much of the text has been taken. */
  position = 0;
  private index = 0;
  private offset = 0;

  constructor(private readonly stretches: readonly Stretch[]) {}

  /** The next `length` characters, or as many as are left. */
  take(length: number): Stretch[] {
    const taken: Stretch[] = [];
    const end = this.position + length;
    while (this.position < end && this.index < this.stretches.length) {
      const { text: whole, origin } = this.stretches[this.index] as Stretch;
      const text = whole.slice(this.offset, this.offset + end - this.position);
      if (text) taken.push({ text, origin });
      this.position += text.length;
      this.offset += text.length;
      if (this.offset === whole.length) {
        this.index++;
        this.offset = 0;
      }
    }
    return taken;
  }

  takeUpTo(position: number): Stretch[] {
    return this.take(position - this.position);
  }
}

/** Replaces each match of a global pattern, which may lie across stretches and must not be empty. */
export function replaceInStretches(
  stretches: Stretch[],
  pattern: RegExp,
  replace: (matched: Stretch[], match: RegExpExecArray) => Stretch[],
): Stretch[] {
  const cursor = new StretchCursor(stretches);
  const replaced: Stretch[] = [];
  const text = plainText(stretches);
  // `matchAll` would copy the pattern for each call, which is a measurable part of an assembly.
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    replaced.push(...cursor.takeUpTo(match.index), ...replace(cursor.take(match[0].length), match));
  }
  replaced.push(...cursor.takeUpTo(text.length));
  return replaced;
}

export function trimStretches(stretches: Stretch[]): Stretch[] {
  const text = plainText(stretches);
  const { length } = text.trim();
  if (length === text.length) return stretches;
  const cursor = new StretchCursor(stretches);
  cursor.take(text.length - text.trimStart().length);
  return cursor.take(length);
}

/** Two values stay apart even under one name, as those of a loop do. */
function isSameOrigin(one: Origin, other: Origin): boolean {
  if (one.kind === "text" || other.kind === "text") return one.kind === other.kind;
  return one === other || (one.kind !== "value" && one.kind === other.kind && one.name === other.name);
}

/** The same text, in as few stretches as its origins allow. */
export function mergeStretches(stretches: readonly Stretch[]): Stretch[] {
  const merged: Stretch[] = [];
  for (const { text, origin } of stretches) {
    const last = merged.at(-1);
    if (last && isSameOrigin(last.origin, origin)) last.text += text;
    else if (text) merged.push({ text, origin });
  }
  return merged;
}
