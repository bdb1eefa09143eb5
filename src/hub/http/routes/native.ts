import type { HubApi } from "../../../client/api.js";
import { API_ROOT, ENDPOINTS } from "../../../client/endpoints.js";
import { text } from "../../shape.js";
import type { Operation, Route } from "../route.js";

export const ref = text("namespace/name, or namespace/name:selector.");

/** The routes of some of `HubApi`'s methods, each at the place where `RemoteHub` looks for it. */
export function nativeRoutes(group: string, routes: { [Name in keyof HubApi]?: Operation }): Route[] {
  return Object.entries(routes).map(([id, route]) => {
    const [method, path] = ENDPOINTS[id as keyof HubApi];
    return { id, group, method, path: API_ROOT + path, ...route };
  });
}
