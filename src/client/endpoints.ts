import type { HubApi } from "./api.js";

export type Method = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";

export const API_ROOT = "/api/hub";
export const LINES_TYPE = "application/x-ndjson";
export const MAX_BODY_BYTES = 10_000_000;

/** Where each method is, below `API_ROOT`. References go in the query, where no proxy rewrites their slashes. */
export const ENDPOINTS: Record<keyof HubApi, [method: Method, path: string]> = {
  whoami: ["GET", "/whoami"],
  listNamespaces: ["GET", "/namespaces"],
  setNamespace: ["PATCH", "/namespaces"],
  listEnvironments: ["GET", "/environments"],
  setEnvironment: ["PUT", "/environments"],
  publish: ["POST", "/versions"],
  publishAll: ["POST", "/publish"],
  stage: ["POST", "/publish/stage"],
  resolve: ["GET", "/resolve"],
  pull: ["GET", "/pack"],
  content: ["GET", "/content"],
  render: ["POST", "/render"],
  search: ["GET", "/search"],
  listVersions: ["GET", "/versions"],
  diff: ["GET", "/diff"],
  rollback: ["POST", "/rollback"],
  remove: ["DELETE", "/versions"],
  dependants: ["GET", "/dependants"],
  setAlias: ["PUT", "/aliases"],
  removeAlias: ["DELETE", "/aliases"],
  aliasHistory: ["GET", "/aliases/history"],
  listDrafts: ["GET", "/drafts"],
  getDraft: ["GET", "/draft"],
  saveDraft: ["PUT", "/draft"],
  removeDraft: ["DELETE", "/draft"],
  previewDraft: ["POST", "/draft/preview"],
  publishDraft: ["POST", "/draft/publish"],
  lock: ["POST", "/lock"],
  addAsset: ["POST", "/assets"],
  readAsset: ["GET", "/asset"],
  startUpload: ["POST", "/uploads"],
  finishUpload: ["POST", "/uploads/finish"],
  createKey: ["POST", "/keys"],
  listKeys: ["GET", "/keys"],
  revokeKey: ["DELETE", "/keys"],
  auditLog: ["GET", "/log"],
  createWebhook: ["POST", "/webhooks"],
  listWebhooks: ["GET", "/webhooks"],
  removeWebhook: ["DELETE", "/webhooks"],
  listDeliveries: ["GET", "/webhooks/deliveries"],
  exportRecords: ["GET", "/export"],
  streamRecords: ["GET", "/export/stream"],
  importRecords: ["POST", "/import"],
  importPromptdb: ["POST", "/import/promptdb"],
};
