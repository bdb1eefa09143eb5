import { RemoteHub } from "../../src/client/index.js";
import { createHubApp, openHub } from "../../src/hub/index.js";

/** A hub in memory, reached through its handler. `as(name, "acme=write")` makes a key and gives its client. */
export async function hubInMemory(options = {}) {
  const hub = await openHub({ databaseUrl: "sqlite::memory:", ...options });
  const app = createHubApp(hub, options);
  const withKey = (apiKey) =>
    new RemoteHub({ url: "http://hub.test", apiKey, fetch: async (url, init) => app.request(url, init) });
  async function as(name, ...grants) {
    const pairs = grants.map((grant) => grant.split("="));
    const key = await hub.createKey(
      name,
      pairs.map(([namespace, level]) => ({ namespace, level })),
    );
    return withKey(key.secret);
  }
  return { hub, app, as, withKey };
}
