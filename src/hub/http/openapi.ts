import { LINES_TYPE } from "../../client/endpoints.js";
import { VERSION } from "../../support/version.js";
import { type Shape, TEXT } from "../shape.js";
import { FAILURE } from "./results.js";
import type { Route } from "./route.js";

export const NEEDS: Record<Route["needs"], string> = {
  key: "Any key may call it, and sees only what it can read.",
  read: "It needs read access to the namespace.",
  write: "It needs write access to the namespace.",
  admin: "It needs admin access to the namespace.",
  root: "It needs admin access to *.",
};

/** The routes that take no key. */
export const OPEN_ROUTES = {
  "/health": "200 if the database answers and no disk is full, else 503",
  "/metrics": "Prometheus metrics, unless they are turned off",
  "/openapi.json": "The OpenAPI document",
  "/docs": "The routes, as a page",
};

function contentOf(schema: Shape | "bytes" | "lines"): object {
  if (schema === "lines") return { [LINES_TYPE]: {} };
  return schema === "bytes" ? { "application/octet-stream": {} } : { "application/json": { schema } };
}

function parametersOf({ path, query }: Route): object[] {
  const inPath = Array.from(path.matchAll(/\{(\w+)\}/g), ([, name]) => ({
    name,
    in: "path",
    required: true,
    schema: TEXT,
  }));
  const inQuery = Object.entries(query?.properties ?? {}).map(([name, schema]) => ({
    name,
    in: "query",
    required: query?.required.includes(name),
    ...(schema.type === "object" ? { content: contentOf(schema) } : { schema }),
  }));
  return [...inPath, ...inQuery];
}

const operationOf = (route: Route): object => ({
  operationId: route.id,
  tags: [route.group],
  summary: route.summary,
  description: NEEDS[route.needs],
  parameters: parametersOf(route),
  requestBody: route.body && { required: true, content: contentOf(route.body) },
  responses: {
    ...(route.result
      ? { 200: { description: "Done.", content: contentOf(route.result) } }
      : { 204: { description: "Done." } }),
    ...(route.method === "GET" && { 304: { description: "If-None-Match holds the answer's ETag." } }),
    "4XX": { description: "A mistake of the caller's.", content: contentOf(FAILURE) },
  },
});

export interface OpenApi {
  components: { schemas: Record<string, object> };
  [section: string]: unknown;
}

export function openApi(routes: Route[], needsKeys: boolean): OpenApi {
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes)
    paths[route.path] = { ...paths[route.path], [route.method.toLowerCase()]: operationOf(route) };
  for (const [path, summary] of Object.entries(OPEN_ROUTES))
    paths[path] = { get: { tags: ["Service"], summary, security: [], responses: { 200: { description: "Done." } } } };
  const schemas: Record<string, object> = {};
  const linked: unknown = JSON.parse(JSON.stringify(paths), (_key, value: Shape | null) => {
    if (typeof value?.title !== "string") return value;
    schemas[value.title] = value;
    return { $ref: `#/components/schemas/${value.title}` };
  });
  const securitySchemes = {
    apiKey: { type: "apiKey", in: "header", name: "X-API-Key" },
    bearer: { type: "http", scheme: "bearer" },
  };
  const components = { schemas, securitySchemes };
  return {
    openapi: "3.1.0",
    info: { title: "promptpack hub", version: VERSION },
    security: needsKeys ? [{ apiKey: [] }, { bearer: [] }] : [],
    paths: linked,
    components,
  };
}
