import type { Version } from "../../../client/api.js";
import { HubError } from "../../../client/hub-error.js";
import { formatReference } from "../../../client/reference.js";
import { type Registration, toPublishInput } from "../../../client/registration.js";
import { ANY_OBJECT, fields, list, TEXT, text, type ValueOf, withBlanks } from "../../shape.js";
import { PAGING } from "../../store/paging.js";
import type { Call, Route } from "../route.js";
import { operation } from "../route.js";
import { checkSpec } from "./faults.js";
import { ASSET, MAYBE_TEXT, RENDER, SPEC, VERSION } from "./results.js";
import { refOf } from "./spec.js";
import { listVersions } from "./versions.js";
import { assetView, renderView, versionView } from "./views.js";

const SELECTOR = { selector: text("The default is latest.") };
const REGISTRATION = fields({ namespace: TEXT, name: TEXT, spec: SPEC }, { created_by: MAYBE_TEXT, alias: MAYBE_TEXT });
const ALIAS_MOVE = fields({ alias: text("The path's alias wins."), version_id: TEXT });
const BUNDLE = "export_bundle";

const selected = ({ hub, inPath, params }: Call<{ selector?: string }>): Promise<Version> =>
  hub.resolve(formatReference(inPath.namespace, inPath.name, params.selector));

async function register({
  hub,
  body: { created_by, spec, ...rest },
}: Call<unknown, ValueOf<typeof REGISTRATION>>): Promise<unknown> {
  const registration = { ...rest, createdBy: created_by, spec: checkSpec(spec) } as Registration;
  return versionView(hub, (await hub.publish(toPublishInput(registration))).version);
}

async function moveAlias({ hub, inPath, body }: Call<unknown, ValueOf<typeof ALIAS_MOVE>>): Promise<unknown> {
  const { namespace, name, alias = "" } = inPath;
  const id = body.version_id.trim();
  // An empty selector would mean the latest version.
  if (!id) throw new HubError("hub-invalid", "version_id is empty.");
  return versionView(hub, await hub.setAlias(formatReference(namespace, name, id), alias));
}

/** A bundle lists no bundles, so exporting the same version again gives the same bytes, and so the same asset. */
async function exportBundle(call: Call): Promise<unknown> {
  const version = await selected({ ...call, params: call.inPath });
  const view = await versionView(call.hub, version);
  const bundle = JSON.stringify({ ...view, assets: view.assets.filter(({ kind }) => kind !== BUNDLE) }, null, 2);
  const { id, namespace, name, revision } = version;
  const metadata = { namespace, name, revision: `${revision}` };
  const asset = { name: `${id}.json`, kind: BUNDLE, contentType: "application/json", metadata };
  return assetView(await call.hub.addAsset(refOf(version), asset, Buffer.from(bundle)));
}

const ROUTES: Omit<Route, "group">[] = [
  {
    id: "promptdbRegister",
    method: "POST",
    path: "/prompts/register",
    ...operation({
      summary: "Add a version from a spec",
      needs: "write",
      body: REGISTRATION,
      result: VERSION,
      handle: register,
    }),
  },
  {
    id: "promptdbAlias",
    method: "POST",
    path: "/prompts/{namespace}/{name}/aliases/{alias}",
    ...operation({
      summary: "Point an alias at a version",
      needs: "write",
      body: ALIAS_MOVE,
      result: VERSION,
      handle: moveAlias,
    }),
  },
  {
    id: "promptdbResolve",
    method: "GET",
    path: "/prompts/{namespace}/{name}/resolve",
    ...operation({
      summary: "Get a version",
      isCached: true,
      needs: "read",
      query: fields({}, SELECTOR),
      result: VERSION,
      handle: async (call) => versionView(call.hub, await selected(call)),
    }),
  },
  {
    id: "promptdbRender",
    method: "POST",
    path: "/prompts/{namespace}/{name}/render",
    ...operation({
      summary: "Fill in a prompt's values",
      needs: "read",
      query: fields({}, { ...SELECTOR, env: text("A prompt with environment blocks needs it.") }),
      body: fields({}, { variables: withBlanks([], ANY_OBJECT) }),
      result: RENDER,
      handle: async (call) =>
        renderView(call.hub, await selected(call), call.body.variables ?? {}, call.params.env || undefined),
    }),
  },
  {
    id: "promptdbAssets",
    method: "GET",
    path: "/prompts/{namespace}/{name}/assets",
    ...operation({
      summary: "List a version's assets, newest first",
      needs: "read",
      query: fields({}, SELECTOR),
      result: list(ASSET),
      handle: async (call) => (await selected(call)).assets.map(assetView),
    }),
  },
  {
    id: "promptdbVersions",
    method: "GET",
    path: "/versions",
    ...operation({
      summary: "List every version that the key can read; with a limit, the Link header names the next page",
      needs: "key",
      query: fields({}, PAGING),
      result: list(VERSION),
      handle: listVersions,
    }),
  },
  {
    id: "promptdbExport",
    method: "GET",
    path: "/exports/{namespace}/{name}/{selector}",
    ...operation({
      summary: "Store a version's JSON as an asset, unless it is there",
      needs: "write",
      result: ASSET,
      handle: exportBundle,
    }),
  },
];

export const promptdbRoutes = (prefix: string): Route[] =>
  ROUTES.map((route) => ({ ...route, group: "promptdb", imitates: "promptdb", path: prefix + route.path }));
