import type { HubApi, PublishInput, PublishItem } from "../../client/api.js";
import { holds } from "../../client/grants.js";
import { HubError } from "../../client/hub-error.js";
import { hubName } from "../../client/reference.js";
import type { Lockfile } from "../../format/index.js";
import { own } from "../../runtime/values.js";
import { listed, quote } from "../../support/wording.js";
import { fitsNamePattern } from "../../template/name-pattern.js";
import type { FragmentSource } from "../formats/entries.js";
import { versionOf } from "../project/fragment-index.js";
import { splitReference } from "../project/lockfile.js";
import type { Sources } from "../project/sources.js";
import { importsOf, type Need } from "./needs.js";
import { splitKey } from "./pins.js";
import type { Publication } from "./publications.js";

type Pins = NonNullable<PublishInput["pins"]>;

/** A pinned fragment's name holds its namespace. */
const lockedKey = (fragment: FragmentSource): string => `${fragment.name}@${fragment.spec.version}`;

/** A local fragment goes by its source's version until the hub has numbered it. */
const localKey = (namespace: string, name: string, fragment: FragmentSource): string =>
  `${namespace}/${hubName(name).normalize("NFC")}@${versionOf(fragment)}`;

/** The lockfile's fragments that a build takes for an import, by name. */
function lockedFor({ reference, local }: Need, sources: Sources): [string, FragmentSource][] {
  const [pattern, range] = splitReference(reference);
  return [...(sources.pinned() ?? [])].flatMap(([pin, fragment]): [string, FragmentSource][] => {
    const [name, pinRange] = splitReference(pin);
    const isTaken = pinRange === range && fitsNamePattern(pattern, name) && !local.some((one) => one.name === name);
    return isTaken ? [[name, fragment]] : [];
  });
}

function hasSameText(fragment: FragmentSource, key: string | undefined, lockfile: Lockfile): boolean {
  const entry = own(lockfile.fragments, key ?? "");
  return (
    entry?.text === fragment.spec.content &&
    [...(fragment.pins ?? [])].every(([pin, inner]) => hasSameText(inner, own(entry.imports, pin), lockfile))
  );
}

/** A hub hides what a key cannot read, so a missing grant looks like a missing text. */
async function checkReadable(hub: HubApi, lost: FragmentSource[]): Promise<void> {
  const key = await hub.whoami();
  const visible = (await hub.listNamespaces()).map(({ name }) => name);
  const homes = new Set(lost.map((fragment) => splitKey(lockedKey(fragment)).namespace));
  const hidden = [...homes].filter((home) => !holds(key, "read", home) && !visible.includes(home));
  if (hidden.length === 0) return;
  throw new HubError(
    "hub-forbidden",
    `The lockfile pins fragments of ${listed(hidden)}, which this key cannot read, so nothing was published. Use a key that also has the grant ${hidden.map((home) => `${home}=read`).join(" ")}.`,
  );
}

async function checkHeld(hub: HubApi, fragments: FragmentSource[]): Promise<void> {
  if (fragments.length === 0) return;
  const { lockfile } = await hub.lock([], fragments.map(lockedKey));
  const lost = fragments.filter((one) => !hasSameText(one, own(lockfile.imports, lockedKey(one)), lockfile));
  if (lost.length === 0) return;
  await checkReadable(hub, lost);
  throw new HubError(
    "hub-conflict",
    `This hub does not show the text that the lockfile pins as ${listed(lost.map(lockedKey))}, so nothing was published. Run promptpack update, and review the change.`,
  );
}

/**
 * Ties each import to the fragments that the project builds with, so that a hub cannot put others in their place.
 * It throws, before anything is sent, if the lockfile lacks one or the hub does.
 */
export async function withProjectPins(
  hub: HubApi,
  publications: Publication[],
  sources: Sources,
): Promise<Publication[]> {
  const imports = publications.flatMap(({ source }) => (source.kind === "prompt" ? importsOf(source, sources) : []));
  const unpinned = imports.find((one) => one.isRequired && lockedFor(one, sources).length === 0);
  if (unpinned)
    throw new HubError(
      "hub-invalid",
      `${quote(unpinned.from)} imports ${quote(unpinned.reference)}, which the lockfile lacks, so nothing was published. Run promptpack install.`,
    );
  const asked = new Set(imports.map(({ reference }) => reference));
  const locked = new Set<FragmentSource>();
  const pinned = publications.map((publication) => {
    const { input, needs } = publication;
    const pins = needs.flatMap((need): [string, Pins[string]][] => {
      const fromLock = lockedFor(need, sources);
      for (const [, fragment] of fromLock) locked.add(fragment);
      const choices = [
        ...need.local.map(({ name, fragment }) => [name, localKey(input.namespace, name, fragment)]),
        ...fromLock.map(([name, fragment]) => [name, lockedKey(fragment)]),
      ];
      // A lockfile holds only what prompts lead to, so any other import of a fragment is the hub's to resolve.
      return choices.length > 0 || asked.has(need.reference) ? [[need.reference, Object.fromEntries(choices)]] : [];
    });
    return { ...publication, input: { ...input, pins: Object.fromEntries(pins) } };
  });
  await checkHeld(hub, [...locked]);
  return pinned;
}

/** A fragment's item says which pin means it, so that the hub can put in the number that it gives. */
export const itemOf = (input: PublishInput, source?: Publication["source"]): PublishItem =>
  source?.kind === "fragment" ? { ...input, pinnedAs: localKey(input.namespace, input.name, source) } : input;
