import type { HonoRequest } from "hono";
import { LINES_TYPE } from "../../client/endpoints.js";
import { Unavailable } from "../errors.js";

/** Small lines share a chunk of about this many characters. */
const CHUNK = 64_000;

/** What a caller may know of the hub's own failure. The cause may name its database or bucket, so it stays in the log. */
export const summaryOf = (error: unknown): string =>
  error instanceof Unavailable ? error.summary : "The hub could not do this. Its log has the cause.";

/** One JSON value a line, read only as fast as the caller takes them. After the status is sent, a failure is a last line. */
export async function linesResponse(
  values: AsyncIterable<unknown>,
  { method, raw: { signal } }: HonoRequest,
  onError: (error: unknown) => void,
): Promise<Response> {
  const iterator = values[Symbol.asyncIterator]();
  // A generator that has not started would not clean up when it is stopped.
  let next = await iterator.next();
  const stop = async (): Promise<void> => void (await iterator.return?.());
  // Hono drops the body of a HEAD without cancelling it.
  if (signal.aborted || method === "HEAD") await stop();
  signal.addEventListener("abort", () => stop().catch(onError));
  async function pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    let text = "";
    try {
      for (; !next.done && text.length < CHUNK; next = await iterator.next()) text += `${JSON.stringify(next.value)}\n`;
    } catch (error) {
      onError(error);
      text += `${JSON.stringify({ type: "failed", detail: summaryOf(error) })}\n`;
      next = { done: true, value: undefined };
    }
    controller.enqueue(Buffer.from(text));
    if (next.done) controller.close();
  }
  return new Response(new ReadableStream({ pull, cancel: stop }), { headers: { "content-type": LINES_TYPE } });
}
