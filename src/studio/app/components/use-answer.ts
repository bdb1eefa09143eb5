import { useEffect, useState } from "preact/hooks";
import { messageOf } from "../../../runtime/error.js";

export interface Answer<T> {
  value?: T;
  failure?: string;
  /** Whether it answers the present inputs. */
  isCurrent: boolean;
}

/** The last answer, which stays until the next has come. `delayMs` spares the server a question for each keystroke. */
export function useAnswer<T>(ask: () => Promise<T>, inputs: unknown[], delayMs = 0): Answer<T> {
  const [{ asked, ...answer }, setAnswer] = useState<{ value?: T; failure?: string; asked?: unknown[] }>({});
  useEffect(() => {
    let isWanted = true;
    const start = (): void =>
      void ask().then(
        (value) => isWanted && setAnswer({ value, asked: inputs }),
        (error: unknown) => isWanted && setAnswer(({ value }) => ({ value, failure: messageOf(error), asked: inputs })),
      );
    const timer = setTimeout(start, asked ? delayMs : 0);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, inputs);
  return { ...answer, isCurrent: asked?.every((input, index) => Object.is(input, inputs[index])) ?? false };
}
