import type { DryRun, HubApi, PublishItem, PublishResult } from "../../client/api.js";
import { MAX_BODY_BYTES } from "../../client/endpoints.js";
import { HubError } from "../../client/hub-error.js";
import { own } from "../../runtime/values.js";

const PART_BYTES = MAX_BODY_BYTES / 2;

/** In parts that each fit a request. */
function partsOf(items: PublishItem[]): PublishItem[][] {
  const parts: { items: PublishItem[]; bytes: number }[] = [];
  for (const item of items) {
    const bytes = Buffer.byteLength(JSON.stringify(item));
    const last = parts.at(-1);
    if (last && last.bytes + bytes <= PART_BYTES) {
      last.items.push(item);
      last.bytes += bytes;
    } else parts.push({ items: [item], bytes });
  }
  return parts.map((part) => part.items);
}

/** For a hub of the first release, which takes one version at a time. */
async function oneByOne(hub: HubApi, items: PublishItem[]): Promise<PublishResult[]> {
  const numbered = new Map<string, string>();
  const renumbered = (choices: Record<string, string>): Record<string, string> =>
    Object.fromEntries(Object.entries(choices).map(([name, key]) => [name, numbered.get(key) ?? key]));
  const results: PublishResult[] = [];
  for (const [item, { pinnedAs, ...input }] of items.entries()) {
    const pins = Object.entries(input.pins ?? {}).map(([reference, choices]) => [reference, renumbered(choices)]);
    const result = await hub.publish({ ...input, pins: Object.fromEntries(pins) }).catch((error: unknown) => {
      if (!(error instanceof HubError)) throw error;
      const kept = item > 0 ? ` This hub is of an earlier release, so it has kept the ${item} before it.` : "";
      throw Object.assign(error, { item, message: error.message + kept });
    });
    const { namespace, name, version } = result.version;
    if (pinnedAs) numbered.set(pinnedAs, `${namespace}/${name}@${version}`);
    results.push(result);
  }
  return results;
}

/** Publishes all the items or none, however large they are together. A refusal's `item` says which was at fault. */
export async function publishTogether(
  hub: HubApi,
  items: PublishItem[],
  { dryRun }: DryRun = {},
): Promise<PublishResult[]> {
  const parts = partsOf(items);
  const last = parts.pop() ?? [];
  try {
    const staged: string[] = [];
    for (const part of parts) staged.push((await hub.stage(part)).id);
    return await hub.publishAll(last, { dryRun, staged });
  } catch (error) {
    if (!(error instanceof HubError) || own(error.cause, "code") !== "route-not-found") throw error;
    if (dryRun) throw new HubError("hub-invalid", "This hub has no dry run. Check its URL, or upgrade it.");
    return oneByOne(hub, items);
  }
}
