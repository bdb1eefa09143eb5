import type { HubApi, MovedVersion, PublishInput, PublishItem, PublishResult } from "../../client/api.js";
import { checkNamespace, parseReference } from "../../client/reference.js";
import { invalid } from "../errors.js";
import { ANY_OBJECT, fields, list } from "../shape.js";
import { type Context, need } from "./access.js";
import { forItem } from "./batches.js";
import type { GivenPins } from "./imports.js";
import { LINE } from "./input.js";
import { driftOfRollback } from "./move-risks.js";
import type { Planned } from "./planning.js";
import { type Prepared, preparePack, prepareSources } from "./prepare.js";
import { DRY_RUN, PUBLISH_INPUT, PUBLISH_ITEM, ROLLBACK_OPTIONS } from "./publish-input.js";
import { type Entry, newRows, release } from "./release.js";
import { MOST_ITEMS, takeStaged } from "./staging.js";
import type { VersionRow } from "./tables.js";
import { artifactOf, selectVersion } from "./versions.js";

export const PUBLISH_ALL_OPTIONS = { dryRun: DRY_RUN, staged: list(LINE, 1000) };

function prepare(
  context: Context,
  input: PublishInput,
  more: { unsaved?: VersionRow[]; isFromDraft?: boolean },
): Promise<Prepared> {
  const { namespace, name, files, pack, pins, uses, kind = pack ? "pack" : "prompt" } = input;
  if (kind === "pack" && pack && !files) return preparePack(context, { namespace, name }, pack);
  if (kind !== "pack" && files && !pack)
    return prepareSources(context, { namespace, name }, kind, files, { uses, pins, ...more });
  throw invalid("Give files for a prompt or a fragment, or pack for a pack.");
}

function checked(context: Context, input: PublishInput, shape: Pick<typeof PUBLISH_ITEM, "read">): PublishItem {
  need(context, "write", checkNamespace(input?.namespace));
  // A pack has no imports to pin.
  return shape.read(input.pack ? { ...input, pins: undefined } : input, "The version");
}

/** A version that is published by itself. It is compiled once, however often it must be numbered. */
export async function loneEntry(context: Context, input: PublishInput, isFromDraft?: true): Promise<Entry> {
  const options = checked(context, input, PUBLISH_INPUT);
  const prepared = await prepare(context, options, { isFromDraft });
  return { artifact: artifactOf(options), options, prepare: async () => prepared };
}

export const releaseOne = async (context: Context, entry: Entry, dryRun?: boolean): Promise<PublishResult> =>
  (await release(context, [entry], dryRun))[0] as PublishResult;

export const publish = async (context: Context, input: PublishInput): Promise<PublishResult> =>
  releaseOne(context, await loneEntry(context, input));

/** Turns each pin that is an earlier item's `pinnedAs` into the version that the item gets. */
function renumbered(pins: GivenPins, items: PublishItem[], earlier: Planned[]): GivenPins {
  const keyFor = (key: string): string => {
    const row = earlier.findLast((_planned, index) => items[index]?.pinnedAs === key)?.row;
    return row ? `${row.artifact}@${row.version}` : key;
  };
  return Object.fromEntries(
    Object.entries(pins).map(([reference, choices]) => [
      reference,
      Object.fromEntries(Object.entries(choices).map(([name, key]) => [name, keyFor(key)])),
    ]),
  );
}

export async function publishAll(
  context: Context,
  given: PublishItem[],
  options?: Parameters<HubApi["publishAll"]>[1],
): Promise<PublishResult[]> {
  const { dryRun, staged = [] } = fields({}, PUBLISH_ALL_OPTIONS).read(options, "The options");
  list(ANY_OBJECT, MOST_ITEMS).check(given, "items");
  const inputs = [...(await takeStaged(context, staged)), ...given];
  if (inputs.length > MOST_ITEMS) throw invalid(`One publish may have up to ${MOST_ITEMS} items.`);
  const items: PublishItem[] = [];
  for (const [index, input] of inputs.entries())
    items.push(await forItem(index, () => checked(context, input, PUBLISH_ITEM)));
  const entries = items.map(
    (item, index): Entry => ({
      artifact: artifactOf(item),
      options: item,
      item: index,
      prepare: (earlier) =>
        prepare(context, { ...item, pins: renumbered(item.pins ?? {}, items, earlier) }, { unsaved: newRows(earlier) }),
    }),
  );
  return release(context, entries, dryRun);
}

export async function rollback(
  context: Context,
  ref: string,
  given?: Parameters<HubApi["rollback"]>[1],
): Promise<MovedVersion> {
  const reference = parseReference(ref);
  need(context, "write", reference.namespace);
  if (!reference.selector) throw invalid(`Say which version to go back to, as in ${ref}:1.0.0.`);
  const options = ROLLBACK_OPTIONS.read(given, "The options");
  const { db } = context.store;
  const target = await selectVersion(db, reference);
  const latest = await selectVersion(db, { ...reference, selector: "latest" });
  // It stands in the latest's line, so that publishing the latest's sources again counts as a change.
  const candidate = { ...target, label: null, declared: latest.declared };
  const { changelog = `Rollback to version ${target.version}` } = options;
  const {
    version,
    warnings: risks,
    aliasDiff,
  } = await releaseOne(context, {
    artifact: target.artifact,
    options: { ...options, changelog, always: true },
    origin: { rollbackTo: target.version },
    prepare: async () => ({ candidate, diagnostics: [] }),
  });
  const warnings = [...(await driftOfRollback(context, target, version.id)), ...risks];
  return { ...version, ...(warnings.length > 0 && { warnings }), ...(aliasDiff && { aliasDiff }) };
}
