import type { Hono, HonoRequest } from "hono";
import { HubError } from "../../client/hub-error.js";
import { CompileError } from "../../compiler/index.js";
import { parseObject, readBytes } from "../../hub/http/request.js";
import { messageOf, PromptPackError } from "../../runtime/error.js";
import type { Values } from "../../runtime/values.js";
import { API_PATH, type Failure } from "../api.js";

/** A call's input is whatever the page sent, so its handler checks each field. */
export type Handlers<Calls extends { [Name in keyof Calls]: (input: never) => unknown }> = {
  [Name in keyof Calls]: (input: Values) => ReturnType<Calls[Name]> | Promise<ReturnType<Calls[Name]>>;
};

export type Guard = (request: HonoRequest) => unknown;
export type Stream = (input: Values, signal: AbortSignal) => AsyncIterable<unknown>;

const HEADERS = { "cache-control": "no-store", "x-content-type-options": "nosniff" };

export function failureOf(error: unknown): Failure & { status: number } {
  if (error instanceof HubError)
    return { status: error.status, code: error.code, detail: error.message, diagnostics: error.diagnostics };
  if (error instanceof CompileError) {
    const [first] = error.diagnostics.filter(({ severity }) => severity === "error");
    return {
      status: 422,
      code: error.code,
      detail: `${first?.message} ${first?.hint}`,
      diagnostics: error.diagnostics,
    };
  }
  if (error instanceof PromptPackError) return { status: 422, code: error.code, detail: error.message };
  if (!(error instanceof Error && "syscall" in error)) console.error(error);
  return { status: 500, code: "studio-failed", detail: messageOf(error) };
}

export function refusalOf(error: unknown): Response {
  const { status, ...failure } = failureOf(error);
  return Response.json(failure, { status, headers: HEADERS });
}

export const readInput = async (request: HonoRequest): Promise<Values> =>
  parseObject(new TextDecoder().decode(await readBytes(request)) || "{}", "The body");

function addPost(
  app: Hono,
  name: string,
  guard: Guard,
  answer: (input: Values, request: Request) => Promise<Response> | Response,
): void {
  app.post(`${API_PATH}/${name}`, async ({ req }) => {
    try {
      await guard(req);
      return await answer(await readInput(req), req.raw);
    } catch (error) {
      return refusalOf(error);
    }
  });
}

export function addCalls(app: Hono, guard: Guard, handlers: Record<string, (input: Values) => unknown>): void {
  for (const [name, handle] of Object.entries(handlers)) {
    addPost(app, name, guard, async (input) => Response.json(await handle(input), { headers: HEADERS }));
  }
}

/** Each item is a line of JSON. The signal fires when the page goes, or when `closing` does. */
export function addStreams(app: Hono, guard: Guard, closing: AbortSignal, streams: Record<string, Stream>): void {
  for (const [name, open] of Object.entries(streams)) {
    addPost(app, name, guard, (input, request) => {
      const stop = new AbortController();
      const abort = (): void => stop.abort();
      // If the page goes before the answer starts, nothing ever cancels the body.
      for (const signal of [closing, request.signal]) signal.addEventListener("abort", abort, { signal: stop.signal });
      if (request.signal.aborted) abort();
      const items = open(input, stop.signal)[Symbol.asyncIterator]();
      let isCancelled = false;
      const body = new ReadableStream<Uint8Array>({
        async pull(controller) {
          const { done, value } = await items.next().catch((error: unknown) => {
            const { status: _status, ...failure } = stop.signal.aborted
              ? { status: 0, code: "cancelled", detail: "It was stopped." }
              : failureOf(error);
            return { done: false, value: { failure } };
          });
          if (done) abort();
          if (isCancelled) return;
          if (done) controller.close();
          else controller.enqueue(Buffer.from(`${JSON.stringify(value)}\n`));
        },
        cancel() {
          isCancelled = true;
          abort();
        },
      });
      return new Response(body, { headers: { ...HEADERS, "content-type": "application/x-ndjson" } });
    });
  }
}
