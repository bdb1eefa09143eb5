import { isUtf8 } from "node:buffer";
import type { HttpBindings } from "@hono/node-server";
import type { HonoRequest } from "hono";
import { MAX_BODY_BYTES } from "../../client/endpoints.js";
import { HubError } from "../../client/hub-error.js";
import { tooLarge } from "../../client/transport.js";
import { isDeeperThan } from "../../compiler/service.js";
import { messageOf } from "../../runtime/error.js";
import { parseJson } from "../../runtime/objects.js";
import { isRecord, own, type Values } from "../../runtime/values.js";
import { quote } from "../../support/wording.js";
import { invalid } from "../errors.js";
import type { Shape } from "../shape.js";
import { withDeadline } from "../waiting.js";
import { checkBody } from "./promptdb/faults.js";
import type { Route } from "./route.js";

/** Whatever reads a body recurses over it, and must not overflow the stack. */
const MOST_LEVELS = 200;
/** A sender that has stalled must not keep its place. */
const SILENCE_MS = 30_000;

export function secretOf(request: HonoRequest): string {
  const secret = request.header("x-api-key") || /^bearer +(.+)/i.exec(request.header("authorization") ?? "")?.[1];
  if (secret) return secret;
  throw new HubError("hub-unauthorized", "This hub needs an API key, in X-API-Key or as a Bearer token.");
}

/** The peer's, which no header can forge. A server other than Node's may not give it, and then its callers share one. */
export const addressOf = (bindings: unknown): string =>
  (bindings as Partial<HttpBindings> | undefined)?.incoming?.socket.remoteAddress ?? "unknown";

export function parseObject(text: string, what: string): Values {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw invalid(`${what} is not JSON: ${messageOf(error)}.`);
  }
  if (!isRecord(value)) throw invalid(`${what} must be a JSON object.`);
  if (isDeeperThan(value, MOST_LEVELS)) throw invalid(`${what} has more than ${MOST_LEVELS} levels of nested data.`);
  return value;
}

function convert(name: string, text: string, { type }: Shape): unknown {
  if (type === "object") return parseObject(text, `The parameter "${name}"`);
  if (type !== "integer") return text;
  if (/^-?\d{1,15}$/.test(text)) return Number(text);
  throw invalid(`The parameter "${name}" must be a whole number, not ${quote(text)}.`);
}

export function readParams(request: HonoRequest, { query, imitates }: Route): Values {
  const params: Values = {};
  for (const [name, values] of Object.entries(request.queries())) {
    const shape = own(query?.properties, name);
    if (shape && values.length > 1) throw invalid(`The parameter "${name}" is given more than once.`);
    if (shape) params[name] = convert(name, values[0] ?? "", shape);
    // To ignore `selector=1` beside a `ref` would remove every version instead of one.
    else if (!imitates) {
      const known = Object.keys(query?.properties ?? {}).join(", ") || "none";
      throw invalid(`This route has no parameter ${quote(name)}. It has: ${known}.`);
    }
  }
  const absent = query?.required.find((name) => params[name] === undefined);
  if (absent) throw invalid(`The parameter "${absent}" is required.`);
  return params;
}

export function readPath(request: HonoRequest, { path }: Route): Record<string, string> {
  if (!path.includes("{")) return {};
  const { owner, ...inPath }: Record<string, string> = request.param();
  if (owner) inPath.namespace = `${owner}/${inPath.namespace}`;
  return inPath;
}

/** Gives the length that the request declares, unless that is over the limit. */
export function checkLength(request: HonoRequest): number {
  const length = Number(request.header("content-length") ?? 0);
  if (length > MAX_BODY_BYTES) throw tooLarge();
  return length;
}

/** Counts as it reads, because a chunked body declares no length. */
export async function readBytes(request: HonoRequest): Promise<Uint8Array> {
  checkLength(request);
  const reader = request.raw.body?.getReader();
  const silence = (): Error => new Error(`nothing came for ${SILENCE_MS / 1000} s`);
  const chunks: Uint8Array[] = [];
  for (let size = 0; reader; ) {
    const { value } = await withDeadline(reader.read(), SILENCE_MS, silence).catch((error: unknown) => {
      throw invalid(`The body broke off: ${messageOf(error)}.`);
    });
    if (!value) break;
    size += value.length;
    if (size > MAX_BODY_BYTES) throw tooLarge();
    chunks.push(value);
  }
  return Buffer.concat(chunks);
}

const CONDITIONS = ["expect", "ifMatch"];

/** A route that takes no body ignores one, except for a condition in it. Without that, the change would be made unchecked. */
export function conditionsIn(bytes: Uint8Array, { body, query }: Route): Values {
  if (body !== undefined || bytes.length === 0) return {};
  const given = parseJson(new TextDecoder().decode(bytes));
  const names = CONDITIONS.filter((name) => own(query?.properties, name));
  return Object.fromEntries(names.map((name) => [name, own(given, name) ?? undefined]));
}

export function readBody(bytes: Uint8Array, { body: shape, imitates }: Route): Values {
  if (typeof shape !== "object") return {};
  if (bytes.length === 0 && (imitates || shape.required.length)) throw invalid("This route needs a JSON body.");
  if (bytes.length === 0) return {};
  if (!isUtf8(bytes)) throw invalid("The body is not UTF-8.");
  const body = parseObject(new TextDecoder().decode(bytes), "The body");
  // The hub's own bodies are its methods' arguments, and a method checks those once it has checked the key's rights.
  if (imitates) checkBody(shape, body);
  return body;
}
