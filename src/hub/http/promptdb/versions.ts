import type { HubApi, Page, Paging, VersionSummary } from "../../../client/api.js";
import { HubError } from "../../../client/hub-error.js";
import { jsonResponse } from "../response.js";
import type { Call } from "../route.js";
import { refOf } from "./spec.js";
import { type VersionView, versionView } from "./views.js";

const PAGE_SIZE = 200;

async function viewsOf(hub: HubApi, { items }: Page<VersionSummary>): Promise<VersionView[]> {
  const views: VersionView[] = [];
  for (const summary of items) {
    try {
      views.push(await versionView(hub, await hub.resolve(refOf(summary))));
    } catch (error) {
      const wasJustRemoved = error instanceof HubError && error.code === "hub-not-found";
      if (!wasJustRemoved) throw error;
    }
  }
  return views;
}

/** Holds one page at a time. A failure breaks the connection, so that a part cannot pass for the whole. */
function streamAll(hub: HubApi, first: Page<VersionSummary>): ReadableStream<Uint8Array> {
  let page = first;
  let separator = "";
  return new ReadableStream({
    start: (controller) => controller.enqueue(Buffer.from("[")),
    async pull(controller) {
      let text = "";
      for (const view of await viewsOf(hub, page)) {
        text += separator + JSON.stringify(view);
        separator = ",";
      }
      controller.enqueue(Buffer.from(page.next ? text : `${text}]`));
      if (page.next) page = await hub.listVersions(undefined, { limit: PAGE_SIZE, cursor: page.next });
      else controller.close();
    },
  });
}

/** promptdb's clients expect the whole list, so it is paged only for a caller who asks. */
export async function listVersions({ hub, params: { limit, cursor } }: Call<Paging>): Promise<unknown> {
  const page = await hub.listVersions(undefined, { limit: limit ?? PAGE_SIZE, cursor });
  if (!page.next) return viewsOf(hub, page);
  if (limit === undefined)
    return new Response(streamAll(hub, page), { headers: { "content-type": "application/json" } });
  const next = new URLSearchParams({ limit: `${limit}`, cursor: page.next });
  return jsonResponse(await viewsOf(hub, page), { link: `<?${next}>; rel="next"` });
}
