import type { HubError } from "../../client/hub-error.js";
import { sha256 } from "../../support/sha256.js";
import { faultsOf } from "./promptdb/faults.js";
import type { Route } from "./route.js";

type HeaderMap = Record<string, string>;

/** Any cache must ask again each time, and no shared one may keep what a key was shown. */
export const BASE_HEADERS: HeaderMap = { "cache-control": "private, no-cache", "x-content-type-options": "nosniff" };

const JSON_TYPE = "application/json";
const RETRY_SECONDS = 2;

interface Serialised {
  text: string;
  etag: string;
  /** The headers that it was asked for with, and those that it is sent with. */
  given: HeaderMap;
  headers: HeaderMap;
}

/** The hub gives the same frozen object while nothing changes, so it is serialised and hashed once. */
const serialised = new WeakMap<object, Serialised>();

function serialise(value: object, given: HeaderMap): Serialised {
  let entry = serialised.get(value);
  if (entry?.given !== given) {
    const text = JSON.stringify(value);
    const etag = `"${sha256(text).toString("base64url")}"`;
    entry = { text, etag, given, headers: { ...given, etag, "content-type": JSON_TYPE } };
    if (Object.isFrozen(value)) serialised.set(value, entry);
  }
  return entry;
}

/** A proxy that compresses makes the tag weak, which still matches. */
const matches = (ifNoneMatch: string | undefined, etag: string | null): boolean =>
  ifNoneMatch !== undefined && etag !== null && (ifNoneMatch === "*" || ifNoneMatch.includes(etag));

const notModified = (etag: string, headers: HeaderMap): Response =>
  new Response(null, { status: 304, headers: { etag, ...headers } });

export function jsonResponse(value: object, headers: HeaderMap, ifNoneMatch?: string): Response {
  const entry = serialise(value, headers);
  if (matches(ifNoneMatch, entry.etag)) return notModified(entry.etag, headers);
  return new Response(entry.text, { headers: entry.headers });
}

/** The response for what a route's handler gave. */
export function toResponse(result: unknown, headers: HeaderMap, ifNoneMatch?: string): Response {
  if (result === undefined) return new Response(null, { status: 204, headers });
  if (!(result instanceof Response)) return jsonResponse(result as object, headers, ifNoneMatch);
  const etag = result.headers.get("etag");
  if (etag && matches(ifNoneMatch, etag)) return notModified(etag, headers);
  for (const [name, value] of Object.entries(headers)) result.headers.set(name, value);
  return result;
}

export function failure(status: number, body: object, headers: HeaderMap = BASE_HEADERS): Response {
  const challenge: HeaderMap = status === 401 ? { "www-authenticate": "Bearer" } : {};
  const pause: HeaderMap = status === 503 ? { "retry-after": `${RETRY_SECONDS}` } : {};
  return new Response(JSON.stringify(body), {
    status,
    headers: { ...pause, ...headers, ...challenge, "content-type": JSON_TYPE },
  });
}

export function refusal(error: HubError, headers = BASE_HEADERS, route?: Route): Response {
  const { status, code, message, diagnostics, variables, item, retryAfter } = error;
  const detail = status === 422 && route?.imitates === "promptdb" ? faultsOf(error) : message;
  return failure(
    status,
    { code, detail, diagnostics, variables, item, retryAfter },
    { ...headers, ...(retryAfter && { "retry-after": `${retryAfter}` }) },
  );
}
