import { fields, list, TEXT } from "../../shape.js";
import { DRAFT_INPUT, IF_MATCH, PREVIEW_OPTIONS, PUBLISH_DRAFT_OPTIONS } from "../../store/drafts.js";
import { PACK } from "../../store/publish-input.js";
import { DIAGNOSTICS, DRAFT, DRAFT_SUMMARY, PUBLISHED } from "../results.js";
import { operation } from "../route.js";
import { nativeRoutes, ref } from "./native.js";

export const DRAFT_ROUTES = nativeRoutes("Drafts", {
  listDrafts: operation({
    summary: "List the drafts of one namespace, or of all where the key can write",
    needs: "write",
    query: fields({}, { namespace: TEXT }),
    result: list(DRAFT_SUMMARY),
    handle: ({ hub, params }) => hub.listDrafts(params.namespace),
  }),
  getDraft: operation({
    summary: "Get a draft",
    needs: "write",
    query: fields({ ref }),
    result: DRAFT,
    handle: ({ hub, params }) => hub.getDraft(params.ref),
  }),
  saveDraft: operation({
    summary: "Save a draft, which need not compile",
    needs: "write",
    query: fields({ ref }),
    body: DRAFT_INPUT,
    result: DRAFT,
    handle: ({ hub, params, body }) => hub.saveDraft(params.ref, body),
  }),
  removeDraft: operation({
    summary: "Remove a draft",
    needs: "write",
    query: fields({ ref }, IF_MATCH),
    handle: ({ hub, params }) => hub.removeDraft(params.ref, { ifMatch: params.ifMatch }),
  }),
  previewDraft: operation({
    summary: "Compile the saved draft, or these files in its place",
    needs: "write",
    query: fields({ ref }),
    body: PREVIEW_OPTIONS,
    result: fields({ diagnostics: DIAGNOSTICS }, { pack: PACK, marked: PACK }),
    handle: ({ hub, params, body }) => hub.previewDraft(params.ref, body),
  }),
  publishDraft: operation({
    summary: "Publish a draft, and remove it",
    needs: "write",
    query: fields({ ref }),
    body: PUBLISH_DRAFT_OPTIONS,
    result: PUBLISHED,
    handle: ({ hub, params, body }) => hub.publishDraft(params.ref, body),
  }),
});
