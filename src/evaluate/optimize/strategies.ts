import { literalTemplate, type TemplateFormat } from "../../dialects/literal.js";
import { PromptPackError } from "../../runtime/error.js";
import { print } from "../../runtime/values.js";
import { editProse, mentions } from "./prose.js";

export interface FewShotExample {
  input?: unknown;
  output?: unknown;
}

export interface StrategyOptions {
  /** For `few_shot`. */
  examples?: readonly FewShotExample[];
  /** The template's language, which says what a tag is. The default is handlebars. */
  format?: TemplateFormat;
  /** The answer must fit a schema, so nothing is added about its form. */
  hasOutputSchema?: boolean;
}

/** `note` takes a sentence for each step that was applied. */
export type Strategy = (text: string, note: (change: string) => void, options: StrategyOptions) => string;

/** Longest first, so that "Could you please" is not left as "Could you". */
const FILLERS = [
  "I would like you to",
  "Could you please",
  "I want you to",
  "I need you to",
  "Make sure to",
  "Be sure to",
  "please",
  "kindly",
];
const FILLER = new RegExp(`(?<![\\p{L}\\p{N}_/\\\\-])(${FILLERS.join("|")}),?[ \\t]+(\\S?)`, "giu");

/** After these, the words are no filler: "hard to please", "speak kindly to". */
const IS_MEANT = /\b(?:to|not|will|may|you|say|word)\s+$/i;

function withoutFillers(prose: string, removed: Set<string>): string {
  return prose.replace(FILLER, (whole, filler: string, next: string, offset: number) => {
    const before = prose.slice(Math.max(0, offset - 40), offset);
    const opensClause = /(?:^|[\n.!?:;,(*-]|\b(?:and|then)|[\ue000-\uf8ff])\s*$/i.test(before);
    const after = prose.slice(offset + whole.length - next.length, offset + whole.length + 40);
    // As in "please and thank you" and "warmly and kindly".
    if (/^(?:and|or)\b/i.test(after) || /ly,? (?:and|or)\s+$/i.test(before)) return whole;
    if (!opensClause && (filler.toLowerCase() !== "please" || IS_MEANT.test(before))) return whole;
    removed.add(filler.toLowerCase());
    const opensSentence = /^\p{Lu}/u.test(filler) && (filler[0] !== "I" || /(?:^|[\n.!?*-])\s*$/.test(before));
    // A name such as search_orders keeps its spelling.
    return opensSentence && /^\p{Ll}+(?![\p{L}\p{N}_(]|[./]\w)/u.test(after) ? next.toUpperCase() : next;
  });
}

const concise: Strategy = (text, note, { format = "handlebars" }) => {
  const removed = new Set<string>();
  let [previous, current] = ["", text];
  let isTidied = false;
  // Taking one phrase out can bring two words together that make another.
  while (current !== previous) {
    previous = current;
    const shorter = editProse(current, format, (prose) => withoutFillers(prose, removed));
    current = editProse(shorter, format, (prose) =>
      prose
        .replace(/(?<![ \t])[ \t]+$/gm, "")
        .replace(/\n{3,}/g, "\n\n")
        .replace(/^\n+/, ""),
    );
    isTidied ||= current !== shorter;
  }
  for (const filler of removed) note(`Removed the filler "${filler}".`);
  if (isTidied) note("Removed surplus blank space.");
  return current;
};

/** Paragraphs around a text. Its first line's indentation and its last line break stay. */
function wrapped(text: string, before: (string | false)[], after: (string | false)[]): string {
  if (![...before, ...after].some(Boolean)) return text;
  return (
    [...before, text.replace(/^\n+/, "").trimEnd(), ...after].filter(Boolean).join("\n\n") +
    (text.endsWith("\n") ? "\n" : "")
  );
}

/** Gives a step's text, and notes it, unless the template already says as much. */
const unless =
  (text: string, format: TemplateFormat, note: (change: string) => void) =>
  (words: RegExp, change: string, addition: string): string | false => {
    if (mentions(text, format, words)) return false;
    note(change);
    return addition;
  };

const detailed: Strategy = (text, note, { hasOutputSchema, format = "handlebars" }) => {
  const add = unless(text, format, note);
  const constraints =
    "## Constraints\n\n- You must be accurate.\n- Say so where you are unsure.\n- Give advice that can be acted on.";
  return wrapped(
    text,
    [
      add(/\b(?:you are|act as)\b|\brole:/i, "Added a role.", "## Role\n\nYou are a careful, knowledgeable assistant."),
      add(/^## Task$/m, "Put the text under a Task heading.", "## Task"),
    ],
    [
      add(/\b(?:constraints?|requirements?|rules?|must|should)\b/i, "Added constraints.", constraints),
      !hasOutputSchema &&
        add(
          /\b(?:format|output|respond|json)\b/i,
          "Added an output format.",
          "## Output Format\n\nKeep the answer clear and well organised.",
        ),
    ],
  );
};

const STEPS = `Follow this reasoning process:
1. Identify what is asked.
2. Break it into parts.
3. Work through each part.
4. Combine the results.
5. Check the conclusion.`;

const chainOfThought: Strategy = (text, note, { hasOutputSchema, format = "handlebars" }) => {
  const add = unless(text, format, note);
  return wrapped(
    text,
    [add(/\b(?:think|reason|step[ -]by[ -]step)/i, "Asked for stepwise thinking.", "Think this through step by step.")],
    [
      add(/\breasoning process\b/i, "Added five reasoning steps.", STEPS),
      // A closing line would break an answer that must be JSON.
      !hasOutputSchema &&
        add(
          /\bANSWER:|\b(?:JSON|json)\b/,
          "Asked for a final ANSWER: line.",
          "End with one line that starts with ANSWER: and gives the result.",
        ),
    ],
  );
};

const fewShot: Strategy = (text, note, { examples = [], format = "handlebars" }) => {
  if (examples.length === 0) throw new PromptPackError("evaluation-invalid", "The few_shot strategy needs examples.");
  const shots = examples.map(({ input, output }) =>
    literalTemplate(`Input: ${print(input)}\nOutput: ${print(output)}`, format),
  );
  const fresh = shots.filter((shot) => !text.includes(shot));
  if (fresh.length === 0) return text;
  note(`Added ${fresh.length} example${fresh.length === 1 ? "" : "s"}.`);
  const numbered = fresh.map((shot, index) => `Example ${index + 1}:\n${shot}`);
  return wrapped(text, ["These examples show what is expected.", ...numbered, "Now for the task itself."], []);
};

export const STRATEGIES = { chain_of_thought: chainOfThought, concise, detailed, few_shot: fewShot };
export type OptimizationStrategy = keyof typeof STRATEGIES;
