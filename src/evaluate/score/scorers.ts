/** Gives a number from 0 to 1. The built-in scorers measure an answer's form, never whether it is true. */
export type Scorer = (prompt: string, response: string) => number;

export const countWords = (text: string): number => text.match(/\S+/g)?.length ?? 0;

/** The share of the prompt's words of four or more characters that the response repeats. */
export const scoreRelevance: Scorer = (prompt, response) => {
  const keywords = [
    ...new Set(
      prompt
        .normalize("NFC")
        .toLowerCase()
        .match(/[\p{L}\p{N}_]{4,}/gu),
    ),
  ];
  const text = response.normalize("NFC").toLowerCase();
  return keywords.length === 0 ? 1 : keywords.filter((keyword) => text.includes(keyword)).length / keywords.length;
};

/** Whether it is long enough for a question, ends as a sentence does, and has a few words. */
export const scoreCompleteness: Scorer = (prompt, response) => {
  const text = response.normalize("NFC").trim();
  const words = countWords(text);
  const answers = !prompt.includes("?") || [...text].length > 20 ? 1 : text ? 0.5 : 0;
  const ends = /[.!?)":;>\]]$/.test(text) ? 1 : text ? 0.5 : 0;
  return (answers + ends + (words >= 10 ? 1 : words >= 3 ? 0.5 : 0)) / 3;
};

/** A quarter each for paragraphs, a list, a heading and several lines. */
export const scoreStructure: Scorer = (_prompt, response) => {
  const hasList = /(?<![^\n])[^\S\n]*(?:[-*]|\p{Nd}+[.)])\s/u.test(response);
  const hasHeading = /(?<![^\n])(?:\*\*|__|#+\s)/.test(response);
  return [response.includes("\n\n"), hasList, hasHeading, response.trim().includes("\n")].filter(Boolean).length / 4;
};

/** Best from 50 to 500 words. */
export const scoreResponseLength: Scorer = (_prompt, response) => {
  const words = countWords(response);
  if (words < 10) return 0.2;
  if (words < 50) return 0.5 + (words - 10) / 80;
  return words <= 500 ? 1 : Math.max(0.5, 1 - (words - 500) / 1000);
};
