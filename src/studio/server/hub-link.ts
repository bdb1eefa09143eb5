import type { HonoRequest } from "hono";
import { API_ROOT, ENDPOINTS } from "../../client/endpoints.js";
import { HubError } from "../../client/hub-error.js";
import { RemoteHub } from "../../client/remote-hub.js";
import { bundle, hashOf, itemOf, publishTogether, withProjectPins } from "../../compiler/service.js";
import { conflict, invalid, notFound } from "../../hub/errors.js";
import { readBytes } from "../../hub/http/request.js";
import { messageOf } from "../../runtime/error.js";
import type { Values } from "../../runtime/values.js";
import { HUB_PATH, type Released } from "../api.js";
import type { ProjectState } from "./project.js";

export interface HubLink {
  url: string;
  apiKey?: string;
}

const DEADLINE_MS = 60_000;

/** The page may not make keys or webhooks, or export the hub: each would hand it a secret. */
const PASSED_PATHS = Object.values(ENDPOINTS).flatMap(([, path]) =>
  /^\/(?:keys|webhooks|export|import)/.test(path) ? [] : API_ROOT + path,
);

/** Passes a request on to the project's hub, so that the key stays out of the page. */
export async function forward(request: HonoRequest, { url, apiKey }: HubLink): Promise<Response> {
  const { pathname, search } = new URL(request.url);
  const path = pathname.slice(HUB_PATH.length);
  if (!PASSED_PATHS.includes(path))
    throw new HubError("hub-forbidden", "The studio does not pass this route on to the hub.");
  const response = await fetch(url.replace(/\/+$/, "") + path + search, {
    method: request.method,
    headers: { "content-type": "application/json", ...(apiKey && { "x-api-key": apiKey }) },
    body: request.method === "GET" || request.method === "HEAD" ? undefined : new Uint8Array(await readBytes(request)),
    redirect: "error",
    signal: AbortSignal.timeout(DEADLINE_MS),
  }).catch((cause: Error) => {
    if (cause instanceof HubError) throw cause;
    throw new HubError("hub-unavailable", `The hub cannot be reached: ${messageOf(cause.cause ?? cause)}`);
  });
  // Whatever the hub calls it, it is never a page of this origin.
  const headers = {
    "content-type": "application/json",
    "x-content-type-options": "nosniff",
    "cache-control": "no-store",
  };
  return new Response(response.status === 204 ? null : await response.arrayBuffer(), {
    status: response.status,
    headers,
  });
}

export async function publishItem(
  state: ProjectState,
  id: string,
  { bump, changelog, alias, expect, dryRun, etag: reviewed }: Values,
  link: HubLink,
): Promise<Released> {
  const { sources, plan } = state.snapshot.build;
  const { namespace, uses } = plan.config.hub ?? {};
  const entry = state.snapshot.entries().get(id);
  if (!namespace) throw invalid("Set hub.namespace in the config to publish from here.");
  if (!entry || entry.kind === "tool") throw notFound("Only a prompt or a fragment of the project can be published.");
  const hub = new RemoteHub(link);
  const publications = bundle(sources, namespace, (candidate) => candidate === entry);
  const pinned = await withProjectPins(hub, publications, sources);
  const etag = hashOf(pinned.map(({ input }) => input));
  if (reviewed !== undefined && reviewed !== etag)
    throw conflict("The files changed since the review, so nothing was published.");
  const options: Values = { bump, changelog, alias, expect };
  const items = pinned.map(({ input, source }) => itemOf({ ...input, uses, ...(source === entry && options) }, source));
  const tools = state.snapshot.uses(entry).filter(({ kind }) => kind === "tool");
  const files = [
    ...publications.flatMap(({ origins }) => Array.from(origins.values(), ({ file }) => file)),
    ...[entry, ...tools].flatMap((each) => state.snapshot.filesOf(each)),
  ];
  return { results: await publishTogether(hub, items, { dryRun: Boolean(dryRun) }), files: [...new Set(files)], etag };
}
