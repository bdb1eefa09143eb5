import type { Hono } from "hono";
import { HubError } from "../../client/hub-error.js";
import { secretOf } from "../../hub/http/request.js";
import type { Hub } from "../../hub/hub.js";
import type { Values } from "../../runtime/values.js";
import { withinTime } from "../../support/within-time.js";
import { addCalls, type Guard } from "./calls.js";
import { addPages } from "./pages.js";
import { textCalls } from "./text-calls.js";

/** These calls run on the server's main thread, where every other request waits for them. */
const LIMIT_MS = 500;

/** Gives a hub's server the studio's pages, which then work on drafts through the hub's own routes. */
export function addHubStudio(app: Hono, hub: Hub, needsKey: boolean): void {
  const needKey: Guard = (request) => needsKey && hub.authenticate(secretOf(request), "pages");
  const tooSlow = (): never => {
    throw new HubError("hub-invalid", "This prompt is too large for a hub's forms and tests. Edit its text instead.");
  };
  const limited = Object.entries(textCalls()).map(([name, call]) => [
    name,
    (input: Values) => withinTime(LIMIT_MS, () => call(input), tooSlow),
  ]);
  addPages(app, { mode: "hub", needsKey });
  addCalls(app, needKey, Object.fromEntries(limited));
}
