import { fields, INTEGER, list, OBJECT, TEXT, text } from "../../shape.js";
import { MOVE_FIELDS } from "../../store/aliases.js";
import { LOCK_INPUT } from "../../store/imports.js";
import { SEARCH_QUERY } from "../../store/lists.js";
import { PAGING } from "../../store/paging.js";
import { PUBLISH_ALL_OPTIONS } from "../../store/publish.js";
import { PACK, PUBLISH_INPUT, PUBLISH_ITEM, ROLLBACK_OPTIONS } from "../../store/publish-input.js";
import { CONTENT_FIELDS, PULL_FIELDS, RENDER_INPUT } from "../../store/reading.js";
import { DIFF, MOVED, PUBLISHED, page, SUMMARY, TEXTS, VERSION } from "../results.js";
import { operation } from "../route.js";
import { nativeRoutes, ref } from "./native.js";

/** The first release's clients say nothing, and read only format 1. */
const formatIn = (accept = ""): number => Number(/;\s*pack-format=([1-9]\d{0,5})/.exec(accept)?.[1] ?? 1);

export const VERSION_ROUTES = nativeRoutes("Versions", {
  publish: operation({
    summary: "Compile sources, or take a pack, and store a version",
    needs: "write",
    body: PUBLISH_INPUT,
    result: PUBLISHED,
    handle: ({ hub, body }) => hub.publish(body),
  }),
  publishAll: operation({
    summary: "Publish several versions, all or none; or with dryRun, show what that would do",
    needs: "write",
    body: fields({ items: list(PUBLISH_ITEM) }, PUBLISH_ALL_OPTIONS),
    result: list(PUBLISHED),
    handle: ({ hub, body: { items, ...options } }) => hub.publishAll(items, options),
  }),
  stage: operation({
    summary: "Keep items for a publish that is too large for one request",
    needs: "write",
    body: fields({ items: list(PUBLISH_ITEM) }),
    result: fields({ id: TEXT }),
    handle: ({ hub, body }) => hub.stage(body.items),
  }),
  resolve: operation({
    isCached: true,
    summary: "Get a version, with its sources",
    needs: "read",
    query: fields({ ref }),
    result: VERSION,
    handle: ({ hub, params }) => hub.resolve(params.ref),
  }),
  pull: operation({
    isCached: true,
    summary: "Get a version's compiled pack",
    needs: "read",
    query: fields({ ref }, PULL_FIELDS),
    result: fields({ version: SUMMARY, pack: PACK }),
    handle: ({ hub, params: { ref, env, format }, accept }) =>
      hub.pull(ref, { env, format: format ?? formatIn(accept) }),
  }),
  content: operation({
    summary: "Get a version as text, authored and compiled",
    needs: "read",
    query: fields({ ref }, CONTENT_FIELDS),
    result: fields({ version: SUMMARY, source: TEXT, compiled: TEXT, model: TEXT, parameters: OBJECT }),
    handle: ({ hub, params: { ref, model, env } }) => hub.content(ref, { model, env }),
  }),
  render: operation({
    summary: "Fill in a prompt's values",
    needs: "read",
    query: fields({ ref }),
    body: RENDER_INPUT,
    result: fields({ version: SUMMARY, prompt: OBJECT }),
    handle: ({ hub, params, body }) => hub.render(params.ref, body),
  }),
  search: operation({
    summary: "Find the latest version of each name that matches",
    needs: "key",
    query: SEARCH_QUERY,
    result: page(SUMMARY),
    handle: ({ hub, params }) => hub.search(params),
  }),
  listVersions: operation({
    summary: "List the versions of one name, or of all that the key can read",
    needs: "read",
    query: fields({}, { ref, ...PAGING }),
    result: page(SUMMARY),
    handle: ({ hub, params: { ref, limit, cursor } }) => hub.listVersions(ref, { limit, cursor }),
  }),
  diff: operation({
    summary: "Compare two versions",
    needs: "read",
    query: fields({ ref, from: text("A selector.") }, { to: text("A selector. The default is latest.") }),
    result: DIFF,
    handle: ({ hub, params: { ref, from, to } }) => hub.diff(ref, from, to),
  }),
  rollback: operation({
    summary: "Publish an earlier version again",
    needs: "write",
    query: fields({ ref }),
    body: ROLLBACK_OPTIONS,
    result: MOVED,
    handle: ({ hub, params, body }) => hub.rollback(params.ref, body),
  }),
  remove: operation({
    summary: "Remove one version, or all of a name",
    needs: "write",
    query: fields({ ref }, { all: text("With true and no selector, every version goes.") }),
    result: fields({ removed: INTEGER }),
    handle: ({ hub, params }) => hub.remove(params.ref, { all: params.all === "true" }),
  }),
  dependants: operation({
    summary: "List the versions that import a fragment",
    needs: "read",
    query: fields({ ref }, PAGING),
    result: page(SUMMARY),
    handle: ({ hub, params: { ref, limit, cursor } }) => hub.dependants(ref, { limit, cursor }),
  }),
  lock: operation({
    summary: "Resolve imports for a lockfile",
    needs: "key",
    body: LOCK_INPUT,
    result: fields({ lockfile: OBJECT, missing: TEXTS }),
    handle: ({ hub, body }) => hub.lock(body.namespaces, body.references),
  }),
});

export const ALIAS_ROUTES = nativeRoutes("Aliases", {
  setAlias: operation({
    summary: "Point an alias at a version",
    needs: "write",
    query: fields({ ref, alias: TEXT }, MOVE_FIELDS),
    result: MOVED,
    handle: ({ hub, params: { ref, alias, ...options } }) => hub.setAlias(ref, alias, options),
  }),
  removeAlias: operation({
    summary: "Remove an alias",
    needs: "write",
    query: fields({ ref, alias: TEXT }, MOVE_FIELDS),
    handle: ({ hub, params: { ref, alias, ...options } }) => hub.removeAlias(ref, alias, options),
  }),
  aliasHistory: operation({
    summary: "List the moves of a name's aliases, newest first",
    needs: "read",
    query: fields({ ref }, { alias: TEXT, ...PAGING }),
    result: page(fields({ alias: TEXT, at: TEXT }, { versionId: TEXT, version: TEXT, author: TEXT, keyName: TEXT })),
    handle: ({ hub, params: { ref, alias, limit, cursor } }) => hub.aliasHistory(ref, alias, { limit, cursor }),
  }),
});
