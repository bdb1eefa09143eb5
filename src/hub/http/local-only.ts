import { isIPv4 } from "node:net";
import type { MiddlewareHandler } from "hono";
import { HubError } from "../../client/hub-error.js";
import { refusal } from "./response.js";

export const isLoopback = (host: string): boolean =>
  /^(?:localhost|::1|\[::1\])$/i.test(host) || (isIPv4(host) && host.startsWith("127."));

/**
 * Without keys, any page in the user's browser could call the hub: directly, which Origin and Sec-Fetch-Site show,
 * or under a name of its own that it points at loopback, which Host shows. A link may still open a page.
 */
export const localOnly =
  (isApi: (path: string) => boolean, opening = "This hub has no keys, so it answers"): MiddlewareHandler =>
  async ({ req }, next) => {
    const refuse = (reason: string): Response => refusal(new HubError("hub-forbidden", `${opening} ${reason}.`));
    const host = req.header("host") ?? new URL(req.url).host;
    if (!isLoopback(host.replace(/:\d+$/, ""))) return refuse("only under a loopback name, such as localhost");
    const origin = req.header("origin");
    const site = req.header("sec-fetch-site") ?? "none";
    const isForeign = (origin !== undefined && origin !== `http://${host}`) || !["none", "same-origin"].includes(site);
    const opensPage = req.method === "GET" && req.header("sec-fetch-dest") === "document" && !isApi(req.path);
    return isForeign && !opensPage ? refuse("no other site's pages") : next();
  };
