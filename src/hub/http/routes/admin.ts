import { fields, list, map, OBJECT, TEXT, text } from "../../shape.js";
import { GRANTS, NEW_KEY } from "../../store/keys.js";
import { ENVIRONMENT_VARS, NAMESPACE_CHANGES } from "../../store/namespaces.js";
import { PAGING } from "../../store/paging.js";
import { PROMPTDB_VERSIONS } from "../../store/promptdb-import.js";
import { RECORDS } from "../../store/transfer.js";
import { IMPORTED, KEY, KEY_FACTS, NAMESPACE, page } from "../results.js";
import { operation } from "../route.js";
import { nativeRoutes } from "./native.js";

export const NAMESPACE_ROUTES = nativeRoutes("Namespaces", {
  listNamespaces: operation({
    summary: "List the namespaces that the key can read",
    needs: "key",
    result: list(NAMESPACE),
    handle: ({ hub }) => hub.listNamespaces(),
  }),
  setNamespace: operation({
    summary: "Create or change a namespace",
    needs: "admin",
    query: fields({ namespace: TEXT }),
    body: NAMESPACE_CHANGES,
    result: NAMESPACE,
    handle: ({ hub, params, body }) => hub.setNamespace(params.namespace, body),
  }),
  listEnvironments: operation({
    summary: "Get the variables that each environment fixes",
    needs: "read",
    query: fields({ namespace: TEXT }),
    result: map(OBJECT),
    handle: ({ hub, params }) => hub.listEnvironments(params.namespace),
  }),
  setEnvironment: operation({
    summary: "Set an environment's variables, or with null remove it",
    needs: "write",
    query: fields({ namespace: TEXT, env: TEXT }),
    body: fields({ vars: ENVIRONMENT_VARS }),
    handle: ({ hub, params, body }) => hub.setEnvironment(params.namespace, params.env, body.vars),
  }),
});

export const KEY_ROUTES = nativeRoutes("Keys", {
  whoami: operation({
    summary: "Describe the key in use",
    needs: "key",
    result: fields({ name: TEXT, grants: GRANTS }),
    handle: ({ hub }) => hub.whoami(),
  }),
  createKey: operation({
    summary: "Make a key",
    needs: "admin",
    body: NEW_KEY,
    result: fields({ ...KEY_FACTS, secret: text("It is given only this once.") }, { expiresAt: TEXT }),
    handle: ({ hub, body: { name, grants, ...options } }) => hub.createKey(name, grants, options),
  }),
  listKeys: operation({
    summary: "List the keys that this one administers",
    needs: "admin",
    result: list(KEY),
    handle: ({ hub }) => hub.listKeys(),
  }),
  revokeKey: operation({
    summary: "Revoke a key",
    needs: "admin",
    query: fields({ id: TEXT }),
    result: KEY,
    handle: ({ hub, params }) => hub.revokeKey(params.id),
  }),
});

export const TRANSFER_ROUTES = nativeRoutes("Export and import", {
  exportRecords: operation({
    summary: "Export everything, a page at a time",
    needs: "root",
    query: fields({}, PAGING),
    result: page(OBJECT),
    handle: ({ hub, params }) => hub.exportRecords(params),
  }),
  streamRecords: operation({
    summary: "Export everything in one response, a record a line",
    needs: "root",
    result: "lines",
    handle: ({ hub }) => hub.streamRecords(),
  }),
  importRecords: operation({
    summary: "Import exported records",
    needs: "root",
    body: fields({ records: RECORDS }),
    result: IMPORTED,
    handle: ({ hub, body }) => hub.importRecords(body.records),
  }),
  importPromptdb: operation({
    summary: "Import promptdb's list of versions",
    needs: "root",
    body: fields({ versions: PROMPTDB_VERSIONS }),
    result: IMPORTED,
    handle: ({ hub, body }) => hub.importPromptdb(body.versions),
  }),
});
