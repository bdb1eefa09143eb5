import type { PromptState } from "../format/index.js";
import type { AssembledPrompt, Message } from "../runtime/assembled-prompt.js";
import { PromptPackError } from "../runtime/error.js";
import { type Span, spansOf } from "../sections/marks.js";
import type { HydrateOptions, Hydrator } from "./hydrator.js";
import { textOf } from "./transcript.js";

export interface Traced {
  prompt: AssembledPrompt;
  /** For each message, its text by origin. */
  spans: Span[][];
}

/**
 * Assembles a prompt, and its marked twin with the same picks. Where marks change the twin's text, as in a field that
 * names another item, the plain prompt's own marks still tell its sections apart.
 */
export function trace(
  plain: Hydrator,
  marked: Hydrator,
  state: PromptState,
  options: HydrateOptions & { seed: number },
): Traced {
  const prompt = plain.assemble(state, options);
  const twins = [marked, plain].map((twin) => messagesOf(twin, state, options));
  const spans = prompt.messages.map((message, index): Span[] => {
    const text = textOf(message);
    const found = twins.map((twin) => twin[index] && spansOf(text, textOf(twin[index]))).find(Boolean);
    return found ?? [{ text, origin: { kind: "text" } }];
  });
  return { prompt, spans };
}

/** The plain prompt has rendered, so a twin fails only for its marks, as when a macro's output is read as a number. */
function messagesOf(twin: Hydrator, state: PromptState, options: HydrateOptions): Message[] {
  try {
    return twin.assemble(state, { ...options, marks: true }).messages;
  } catch (error) {
    if (error instanceof PromptPackError) return [];
    throw error;
  }
}
