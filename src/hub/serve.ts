import { once } from "node:events";
import { createServer } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import { getRequestListener } from "@hono/node-server";
import type { Hono } from "hono";
import { HubError } from "../client/hub-error.js";
import { messageOf } from "../runtime/error.js";
import { createHubApp, type HubAppOptions } from "./http/app.js";
import { isLoopback } from "./http/local-only.js";
import { createLog, describeError } from "./http/log.js";
import { type Hub, openHub } from "./hub.js";
import type { HubOptions } from "./options.js";
import { UNGUESSABLE_LENGTH } from "./rate-limits.js";
import type { ServerSettings } from "./settings.js";

export interface ServeOptions extends HubOptions, ServerSettings, Pick<HubAppOptions, "auth" | "log"> {
  /** The default is 8000; 0 picks a free one. */
  port?: number;
  /** The default is 127.0.0.1. */
  host?: string;
  /** @internal Adds routes of its own. */
  extend?(app: Hono, hub: Hub): void;
}

export interface Listener {
  url: string;
  /** Takes no more connections, and gives the requests under way 20 seconds to finish. */
  close(): Promise<void>;
}

export interface HubServer extends Listener {
  /** The first admin key, if this start made it. It cannot be read again. */
  newAdminKey?: string;
}

const GRACE_MS = 20_000;
/** Longer than the minute for which load balancers keep a connection, or they would send on one that is closing. */
const KEEP_ALIVE_MS = 65_000;

export async function listen(app: Hono, port: number, host: string): Promise<Listener> {
  const handle = getRequestListener(app.fetch);
  let underWay = 0;
  let isClosing = false;
  // A browser opens connections ahead of need, and Node does not count those as idle.
  const closeIfQuiet = (): void => {
    if (isClosing && underWay === 0) server.closeAllConnections();
  };
  const finished = (): void => {
    underWay--;
    closeIfQuiet();
  };
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, (request, response) => {
    underWay++;
    response.on("close", finished);
    if (isClosing) response.shouldKeepAlive = false;
    void handle(request, response);
  });
  await once(server.listen(port, host), "listening").catch((cause: NodeJS.ErrnoException) => {
    const reason = cause.code === "EADDRINUSE" ? "the port is in use" : messageOf(cause);
    throw new HubError("hub-unavailable", `The server cannot listen on ${host}:${port}: ${reason}.`, { cause });
  });
  return {
    url: `http://${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close() {
      isClosing = true;
      const closed = new Promise((resolve) => server.close(resolve));
      const timer = setTimeout(() => server.closeAllConnections(), GRACE_MS);
      closeIfQuiet();
      await closed;
      clearTimeout(timer);
    },
  };
}

/**
 * Opens a hub, and serves it.
 *
 * @example
 * const server = await serveHub({ port: 8000, data: ".promptpack" });
 * console.log(server.url);
 */
export async function serveHub(options: ServeOptions = {}): Promise<HubServer> {
  const { port = 8000, host = "127.0.0.1", auth = true, logLevel = "info" } = options;
  if (!auth && !isLoopback(host))
    throw new HubError(
      "hub-invalid",
      `A hub without keys listens only on loopback, such as 127.0.0.1, not on "${host}".`,
    );
  const log = options.log ?? createLog(logLevel, process.stdout);
  const onError = options.onError ?? ((error) => log("error", "background failure", { error: describeError(error) }));
  const hub = await openHub({ ...options, onError });
  let listener: Listener | undefined;
  let closing: Promise<void> | undefined;
  const shutDown = async (): Promise<void> => {
    await listener?.close();
    await hub.close();
  };
  try {
    const app = createHubApp(hub, { ...options, log });
    options.extend?.(app, hub);
    listener = await listen(app, port, host);
    // Only now, because a key made by a start that then fails would never be seen.
    const newAdminKey = auth || options.adminKey ? await hub.ensureAdminKey(options.adminKey) : undefined;
    void hub.sweep();
    if (options.adminKey && options.adminKey.length < UNGUESSABLE_LENGTH)
      log(
        "warn",
        `The admin key has under ${UNGUESSABLE_LENGTH} characters, so it may be guessed. Set a long random one, and revoke this one.`,
      );
    log("info", "listening", { url: listener.url });
    return { url: listener.url, newAdminKey, close: () => (closing ??= shutDown().then(() => log("info", "stopped"))) };
  } catch (error) {
    await shutDown();
    throw error;
  }
}
