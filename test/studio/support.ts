import { readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect } from "vitest";
import { RemoteHub } from "../../src/client/remote-hub.js";
import { serveHub } from "../../src/hub/serve.js";
import { addHubStudio } from "../../src/studio/server/hub-pages.js";
import { startStudio } from "../../src/studio/server/index.js";
import { openSharedPage } from "../support/browser.js";
import { tempProject } from "../support/project.js";

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

/** The test fails if the page logs an error or asks another origin for anything. `allowStatus` excuses a refusal that it provokes. */
export async function visit(context, url, pageOptions) {
  const page = await openSharedPage(context, { viewport: { width: 1280, height: 800 }, ...pageOptions });
  const [problems, allowed] = [[], []];
  const origins = [new URL(url).origin];
  page.on("console", (message) => {
    if (message.type() === "error") problems.push(`${message.text()} (${message.location().url})`);
  });
  page.on("pageerror", (error) => problems.push(String(error)));
  page.on("request", (request) => {
    const { protocol, origin } = new URL(request.url());
    if (protocol.startsWith("http") && !origins.includes(origin)) problems.push(`Asked for ${request.url()}`);
  });
  context.onTestFinished(() =>
    expect(problems.filter((text) => !allowed.some((status) => text.includes(`status of ${status}`)))).toEqual([]),
  );
  await page.goto(url);
  return {
    page,
    allowOrigin: (other) => origins.push(new URL(other).origin),
    allowStatus: (...statuses) => allowed.push(...statuses),
    /** With SCREENSHOTS set to a folder, a named view is also saved there, in both themes. */
    async expectAccessible(view) {
      for (const colorScheme of view && process.env.SCREENSHOTS ? ["dark", "light"] : []) {
        await page.emulateMedia({ colorScheme });
        await page.screenshot({ path: join(process.env.SCREENSHOTS, `${view}-${colorScheme}.png`) });
      }
      if (!(await page.evaluate("'axe' in globalThis"))) await page.evaluate(AXE);
      const { violations } = await page.evaluate("axe.run({ resultTypes: ['violations'] })");
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      expect(
        serious.flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`)),
      ).toEqual([]);
    },
  };
}

/** A studio on a project of these files. `options` go to `startStudio`, and its `page` to the browser. */
async function studioOn({ onTestFinished }, files, options = {}) {
  const cwd = realpathSync(tempProject(files));
  const studio = await startStudio({ cwd, ...options });
  onTestFinished(() => studio.close());
  const headers = { authorization: `Bearer ${new URL(studio.url).hash.slice("#token=".length)}` };
  /** The page sends its work to the server after a pause. This gives what has arrived, as JSON. */
  const kept = async () => (await fetch(new URL("/studio/api/recall", studio.url), { method: "POST", headers })).text();
  return { cwd, url: studio.url, close: studio.close, kept };
}

/** The same, with calls to its API. */
export async function studioApi(context, files, options) {
  const studio = await studioOn(context, files, options);
  const { origin, hash } = new URL(studio.url);
  const authorization = `Bearer ${hash.slice("#token=".length)}`;
  const post = (path, body = {}, headers = { authorization }) =>
    fetch(origin + path, { method: "POST", headers, body: JSON.stringify(body) });
  const call = async (name, body) => (await post(`/studio/api/${name}`, body)).json();
  return { ...studio, origin, authorization, post, call, read: (path) => readFileSync(join(studio.cwd, path), "utf8") };
}

export async function openStudio(context, files, { page, ...options } = {}) {
  const studio = await studioOn(context, files, options);
  return { ...studio, ...(await visit(context, studio.url, page)) };
}

/** A hub with the studio's pages, its admin key, and a client that has that key. */
export async function hubWithStudio({ onTestFinished }) {
  const server = await serveHub({
    data: tempProject(),
    port: 0,
    log() {},
    extend: (app, hub) => addHubStudio(app, hub, true),
  });
  onTestFinished(() => server.close());
  return {
    url: server.url,
    apiKey: server.newAdminKey,
    hub: new RemoteHub({ url: server.url, apiKey: server.newAdminKey }),
  };
}

export async function openHubStudio(context, { page } = {}) {
  const served = await hubWithStudio(context);
  return { ...served, ...(await visit(context, served.url, page)) };
}
