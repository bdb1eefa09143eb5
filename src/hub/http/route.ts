import type { AccessLevel, HubApi } from "../../client/api.js";
import type { Method } from "../../client/endpoints.js";
import type { Fields, Shape } from "../shape.js";

/** One request, once its key is known and its input is read. */
export interface Call<Query = unknown, Body = unknown> {
  /** The key's view of the hub, which checks rights and then arguments. */
  hub: HubApi;
  inPath: Record<string, string>;
  /** What a handler passes on from these two, `hub` checks with the same shapes. */
  params: Query;
  body: Body;
  bytes: Uint8Array;
  /** The Accept header. */
  accept?: string;
}

/** What a route takes, does and gives. The shapes of the query and the body type the handler. */
export interface Operation<Query = unknown, Body = unknown> {
  summary: string;
  /** A level in the namespace concerned; "key" is any key, and "root" is admin of `*`. */
  needs: AccessLevel | "key" | "root";
  query?: Fields<Query>;
  body?: Fields<Body> | "bytes";
  /** Without this, success is a 204. For "lines", the handler gives an async iterable. */
  result?: Shape | "bytes" | "lines";
  /** Its result is a JSON object from the cache, which only a write changes. It skips the watch for a caller that hangs up. */
  isCached?: boolean;
  /** Gives what to send as JSON, or a whole response. */
  handle(call: Call<Query, Body>): Promise<unknown>;
}

/** Lets TypeScript infer the handler's types. */
export const operation = <Query, Body>(definition: Operation<Query, Body>): Operation => definition;

/** All that the server, the OpenAPI document and the access test know of a route. */
export interface Route extends Operation {
  id: string;
  group: string;
  method: Method;
  /** With parameters in braces. `{namespace}` takes one part or two. */
  path: string;
  /** The service whose clients it serves. They may send unknown query parameters, and read errors in its shape. */
  imitates?: "promptdb" | "elacity";
}
