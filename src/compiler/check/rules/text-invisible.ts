import { defineWarning } from "../../diagnostics/finding.js";
import type { PromptCheck, Rule } from "../check.js";
import { promptScanner } from "../scan-text.js";

const textInvisible = defineWarning<{ codePoint: string; count: number; isDirectional: boolean }>("text-invisible", {
  about: "A prompt's text holds characters that a reviewer cannot see, or that change the direction of text.",
  message: ({ codePoint, count, isDirectional }) =>
    count > 1
      ? `There are ${count} invisible characters here, starting with ${codePoint}.`
      : `The character ${codePoint} ${isDirectional ? "changes the direction of the text" : "is invisible"}.`,
  hint: () => "Delete what you did not mean to write. The model reads it, though a reviewer cannot see it.",
});

const INVISIBLE = /(?:\p{Default_Ignorable_Code_Point}|[^\P{Cc}\t\n\r])+/gu;
const NOT_PLAIN_ASCII = /[^\t\n\r -~]/;
const RIGHT_TO_LEFT = /[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}\p{sc=Adlam}]/u;
/** A letter or mark of a script that may need help with joining or word breaks. */
const SHAPED = String.raw`(?![\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{Default_Ignorable_Code_Point}])[\p{L}\p{M}]`;

/** Runs that writing needs: what stands before, the run, and what follows. */
const NEEDED: [before: RegExp, run: RegExp, after?: RegExp][] = [
  [/[\p{Emoji}\p{Sm}]$/u, /^[\ufe00\ufe0e\ufe0f]$/u],
  [/[\p{Extended_Pictographic}\p{Emoji_Modifier}]$/u, /^\ufe0f?\u200d$/u, /^\p{Extended_Pictographic}/u],
  // A region's flag spells its code in tag characters.
  [/\u{1f3f4}$/u, /^[\u{e0030}-\u{e0039}\u{e0061}-\u{e007a}]{3,7}\u{e007f}$/u],
  [new RegExp(`${SHAPED}$`, "u"), /^(?:\u200c|\u200d){1,2}$|^[\p{Variation_Selector}\u180e]$/u],
  [/(?:^|[^A-Za-z])$/, /^(?:\u200c|\u200d)$/, new RegExp(`^${SHAPED}`, "u")],
  [/[\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{sc=Tibetan}]$/u, /^[\u200b\u2060]$/],
];

function isNeeded(text: string, start: number, run: string): boolean {
  const end = start + run.length;
  const near = (reach: number): [string, string] => [
    text.slice(Math.max(0, start - reach), start),
    text.slice(end, end + reach),
  ];
  // A mark settles the direction of punctuation beside such a script. Unlike an override, it cannot reorder words.
  if (/^[\u200e\u200f\u061c]$/.test(run)) return RIGHT_TO_LEFT.test(near(80).join(""));
  const [before, after] = near(2);
  return NEEDED.some(([left, middle, right]) => middle.test(run) && left.test(before) && (right?.test(after) ?? true));
}

const invisibleIn = promptScanner((text, place) =>
  [...(NOT_PLAIN_ASCII.test(text) ? text.matchAll(INVISIBLE) : [])].flatMap(({ 0: run, index: start }) =>
    isNeeded(text, start, run)
      ? []
      : textInvisible(place.within({ start, end: start + run.length }), {
          codePoint: `U+${run.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`,
          count: [...run].length,
          isDirectional: /\p{Bidi_Control}/u.test(run),
        }),
  ),
);

/** Such characters can hide an instruction from the people who review a prompt. */
const checkPrompt: PromptCheck = (prompt, { report }) => invisibleIn(prompt).forEach(report);

export const textInvisibleRule: Rule = { warning: textInvisible, checkPrompt };
