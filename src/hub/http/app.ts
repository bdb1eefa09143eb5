import { Hono, type HonoRequest } from "hono";
import { etag } from "hono/etag";
import type { HubApi } from "../../client/api.js";
import { HubError } from "../../client/hub-error.js";
import { DiskFull } from "../errors.js";
import type { Hub } from "../hub.js";
import { Abandoned } from "../jobs/scheduler.js";
import type { ServerSettings } from "../settings.js";
import { asAuthenticated, untilAborted } from "../views.js";
import { Bodies } from "./bodies.js";
import { DOCS_POLICY, docsPage } from "./docs-page.js";
import { linesResponse, summaryOf } from "./lines.js";
import { localOnly } from "./local-only.js";
import { createLog, describeError, type Log } from "./log.js";
import { Observer } from "./observer.js";
import { openApi } from "./openapi.js";
import { RecentResults } from "./recent-results.js";
import { addressOf, conditionsIn, readBody, readParams, readPath, secretOf } from "./request.js";
import { BASE_HEADERS, failure, jsonResponse, refusal, toResponse } from "./response.js";
import type { Route } from "./route.js";
import { RememberingRouter } from "./router.js";
import { hubRoutes } from "./routes/index.js";

export interface HubAppOptions extends Pick<ServerSettings, "apiPrefix" | "metrics"> {
  /** With false, each caller has all rights, and so the app must listen only on loopback. */
  auth?: boolean;
  /** The default prints errors to standard error. */
  log?: Log;
}

const NO_BYTES = new Uint8Array();

/** A browser adds no key by itself, so a page of any site may call with one that it was given. */
const CORS = { "access-control-allow-origin": "*", "access-control-expose-headers": "etag, link, retry-after" };
const PREFLIGHT = {
  "access-control-allow-headers": "authorization, x-api-key, content-type, if-none-match, traceparent, tracestate",
  "access-control-max-age": "7200",
};

/** A two-part namespace comes as one segment with %2F, or as two where a proxy decodes that. */
function patternsOf({ path }: Route): string[] {
  const pattern = path.replace(/\{(\w+)\}/g, ":$1");
  return [...new Set([pattern, pattern.replace(":namespace", ":owner/:namespace")])];
}

/** The hub's HTTP interface. More routes can be added to it. */
export function createHubApp(hub: Hub, options: HubAppOptions = {}): Hono {
  const { auth = true, metrics = true, log = createLog("error", process.stderr) } = options;
  const routes = hubRoutes(options.apiPrefix);
  const observer = new Observer(log);
  const recent = new RecentResults();
  const bodies = new Bodies();
  const headers = auth ? { ...BASE_HEADERS, ...CORS } : BASE_HEADERS;
  const app = new Hono({ router: new RememberingRouter() });
  // A wrapper that was written for the first release lacks it.
  hub.sendWebhooks?.();

  const report = (error: unknown, route?: Route): void =>
    log("error", "request failed", { route: route?.path, error: describeError(error) });

  function failed(error: unknown, route?: Route): Response {
    if (error instanceof HubError && error.status < 500) return refusal(error, headers, route);
    // Nobody reads this answer. The status is the one that proxies log for it.
    if (error instanceof Abandoned) return new Response(null, { status: 499 });
    report(error, route);
    const [status, code] = error instanceof HubError ? [error.status, error.code] : [500, "hub-failed"];
    return failure(status, { code, detail: summaryOf(error) }, headers);
  }

  function handle(request: HonoRequest, route: Route, view: HubApi, secret: string): Promise<unknown> {
    const params = readParams(request, route);
    const run = (bytes: Uint8Array): Promise<unknown> =>
      route.handle({
        hub: view,
        inPath: readPath(request, route),
        params: { ...conditionsIn(bytes, route), ...params },
        bytes,
        body: readBody(bytes, route),
        accept: request.header("accept"),
      });
    return route.method === "GET" ? run(NO_BYTES) : bodies.withBytes(request, secret, run);
  }

  async function answer(request: HonoRequest, route: Route, address: string): Promise<Response> {
    try {
      // The key comes first, so that no stranger's body is read.
      const secret = auth ? secretOf(request) : "";
      const view = auth ? await hub.authenticate(secret, address) : hub;
      const fixedView = route.isCached ? asAuthenticated(view) : undefined;
      let result: unknown = fixedView && recent.get(fixedView, request);
      if (!result) {
        const used = route.isCached ? (fixedView ?? view) : untilAborted(view, request.raw.signal);
        result = await handle(request, route, used, secret);
        if (fixedView) recent.set(fixedView, request, result as object);
      }
      if (route.result === "lines")
        return toResponse(
          await linesResponse(result as AsyncIterable<unknown>, request, (error) => report(error, route)),
          headers,
        );
      return toResponse(result, headers, route.method === "GET" ? request.header("if-none-match") : undefined);
    } catch (error) {
      return failed(error, route);
    }
  }

  const patterns = routes.flatMap((route) =>
    patternsOf(route).map((pattern) => ({ route, matcher: new RegExp(`^${pattern.replace(/:\w+/g, "[^/]+")}$`) })),
  );
  const methodsAt = (path: string): string[] =>
    patterns.flatMap(({ route, matcher }) => (matcher.test(path) ? route.method : []));

  function unmatched({ method, path }: HonoRequest): Response {
    const allow = methodsAt(path).join(", ");
    if (!allow) return failure(404, { code: "route-not-found", detail: "There is no such route. See /docs." }, headers);
    if (method === "OPTIONS" && auth)
      return toResponse(undefined, { ...headers, ...PREFLIGHT, "access-control-allow-methods": allow });
    return failure(405, { code: "method-not-allowed", detail: `This route takes ${allow}.` }, { ...headers, allow });
  }

  if (!auth) app.use(localOnly((path) => methodsAt(path).length > 0));
  for (const route of routes) {
    app.on(route.method, patternsOf(route), ({ req, env }) =>
      observer.observe(req, route.path, () => answer(req, route, addressOf(env))),
    );
  }

  app.get("/health", async () => {
    try {
      await hub.health();
      return jsonResponse({ status: "ok" }, BASE_HEADERS);
    } catch (error) {
      log("error", "health check failed", { error: describeError(error) });
      const detail = error instanceof DiskFull ? error.summary : "The database does not answer.";
      return failure(503, { status: "unavailable", code: "hub-unavailable", detail });
    }
  });
  if (metrics) app.get("/metrics", () => observer.metrics());
  app.get("/openapi.json", ({ req }) => jsonResponse(openApi(routes, auth), headers, req.header("if-none-match")));
  app.get("/docs", etag(), (context) =>
    context.html(docsPage(routes), 200, { "content-security-policy": DOCS_POLICY }),
  );
  app.get("/redoc", (context) => context.redirect("docs"));
  app.notFound(({ req }) => observer.observe(req, "unmatched", async () => unmatched(req)));
  app.onError((error) => failed(error));
  return app;
}
