import type { Config } from "../../format/index.js";
import { type BuiltPrompt, buildPrompt } from "../build.js";
import type { PromptSource } from "../formats/entries.js";
import type { Library } from "./sources.js";

/** One thing that a prompt asked of its project, and the answer that it got. */
interface Question {
  method: keyof Library;
  args: unknown[];
  answer: unknown;
}

interface Entry {
  variants: PromptSource[];
  questions: Question[];
  built: BuiltPrompt;
}

/** Sources are the same objects for as long as their files have the same bytes. */
function isSame(a: unknown, b: unknown): boolean {
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b) === 0;
  return (
    a === b ||
    (Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((item, index) => item === b[index]))
  );
}

const ask = (library: Library, { method, args }: Omit<Question, "answer">): unknown =>
  Reflect.apply(library[method], library, args);

function stillHolds(question: Question, library: Library): boolean {
  try {
    return isSame(ask(library, question), question.answer);
  } catch {
    // Building the prompt again meets the same error, and reports it.
    return false;
  }
}

const UNANSWERED = Symbol("unanswered");

function buildAndRecord(source: PromptSource, variants: PromptSource[], library: Library, config: Config): Entry {
  const questions: Question[] = [];
  // The entry outlives this build, and must not keep all of its sources alive.
  let current: Library | undefined = library;
  const recorder = new Proxy({} as Library, {
    get:
      (_target, method: keyof Library) =>
      (...args: unknown[]) => {
        const question: Question = { method, args, answer: UNANSWERED };
        questions.push(question);
        question.answer = ask(current as Library, question);
        return question.answer;
      },
  });
  const built = buildPrompt(source, variants, recorder, config);
  current = undefined;
  return { variants, questions, built };
}

/** A `buildPrompt` that builds again only if the prompt, the config or an answer from the project has changed. */
export function cachedBuilder(): typeof buildPrompt {
  const byConfig = new WeakMap<Config, WeakMap<PromptSource, Entry>>();
  return (source, variants, library, config) => {
    const entries = byConfig.get(config) ?? new WeakMap<PromptSource, Entry>();
    let entry = entries.get(source);
    if (
      !entry ||
      !isSame(entry.variants, variants) ||
      !entry.questions.every((question) => stillHolds(question, library))
    ) {
      entry = buildAndRecord(source, variants, library, config);
      byConfig.set(config, entries.set(source, entry));
    }
    return entry.built;
  };
}
