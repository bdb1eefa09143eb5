import { createParser } from "eventsource-parser";
import { parseJson } from "../../runtime/objects.js";

/** OpenAI's last event, and the only one that is no JSON. */
export const DONE = "[DONE]";

/** Cuts a body's text into the data of its events. `end` gives what an unfinished last line held. */
interface Splitter {
  feed(text: string): string[];
  end(): string[];
}

function serverSentEvents(): Splitter {
  const events: string[] = [];
  const parser = createParser({ onEvent: ({ data }) => events.push(data) });
  const feed = (text: string): string[] => {
    parser.feed(text);
    return events.splice(0);
  };
  return { feed, end: () => feed("\n\n") };
}

function jsonLines(): Splitter {
  let open = "";
  return {
    feed(text) {
      const lines = text.split("\n");
      lines[0] = open + lines[0];
      open = lines.pop() ?? "";
      return lines;
    },
    end: () => [open],
  };
}

/** Reads with a reader, since not every browser can iterate a body. */
export async function* textsOf({ body }: Response): AsyncGenerator<string> {
  const reader = body?.getReader();
  const decoder = new TextDecoder();
  for (let read = await reader?.read(); read && !read.done; read = await reader?.read()) {
    yield decoder.decode(read.value, { stream: true });
  }
}

export async function* eventsOf(response: Response, framing: "sse" | "lines"): AsyncGenerator<string> {
  const splitter = framing === "sse" ? serverSentEvents() : jsonLines();
  for await (const text of textsOf(response)) yield* splitter.feed(text).filter((data) => data.trim());
  // Half an event is no fault of its own: the missing terminator is what gets reported.
  yield* splitter.end().filter((data) => data === DONE || parseJson(data) !== undefined);
}
