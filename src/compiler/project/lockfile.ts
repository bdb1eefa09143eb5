import { lockfile as lockfileShape } from "../../format/generated/validate-lockfile.js";
import type { Lockfile, Pins } from "../../format/index.js";
import { own } from "../../runtime/values.js";
import type { Files } from "../../support/files.js";
import { quote } from "../../support/wording.js";
import { readData } from "../data/read.js";
import { conform } from "../data/shape.js";
import type { DataDocument } from "../data/yaml.js";
import { lockfileInvalid } from "../diagnostics/catalogue/fragments.js";
import type { Finding, Report } from "../diagnostics/finding.js";
import type { Place } from "../diagnostics/place.js";
import { hashOf } from "../emit/hash.js";
import type { FragmentSource, Pinned } from "../formats/entries.js";
import { unreadable } from "./unreadable.js";

export const LOCKFILE = "promptpack.lock.json";
export const LOCKFILE_FORMAT = 1;

/** How an import is spelled in a lockfile. A tag without a range takes any version. */
export const referenceOf = (name: string, range = "*"): string => `${name}@${range}`;

export function splitReference(reference: string): [name: string, range: string] {
  const at = reference.indexOf("@", 1);
  return at < 0 ? [reference, "*"] : [reference.slice(0, at), reference.slice(at + 1)];
}

/** It covers the hashes of the fragment's own imports, so one hash vouches for all the text that it brings. */
export function fragmentHash(text: string, imports: Pins = {}, fragments: Lockfile["fragments"] = {}): string {
  const hashes = Object.entries(imports).map(([reference, key]) => [reference, own(fragments, key)?.hash]);
  return hashOf({ text, imports: Object.fromEntries(hashes) });
}

/** The fragments that a lockfile pins, by reference. Each carries the pins of its own imports. */
export function pinnedFragments(document: DataDocument, report: Report): Pinned {
  const format = own(document.value, "format");
  if (typeof format === "number" && format > LOCKFILE_FORMAT) {
    report(
      lockfileInvalid(document.place.at("format"), {
        problem: `has format ${format}, from a later release`,
        advice: "Upgrade promptpack.",
      }),
    );
    return new Map();
  }
  const lock = conform<Lockfile>(lockfileShape, document, report)?.value;
  const advice = "Restore the file, or run promptpack install to fetch the text again.";
  const sources = new Map<string, FragmentSource>();
  const pinsOf = (imports: Pins, place: Place): [string, FragmentSource][] =>
    Object.entries(imports).flatMap(([reference, key]): [string, FragmentSource][] => {
      const fragment = sources.get(key);
      if (!fragment)
        report(lockfileInvalid(place.at("imports", reference), { problem: `lacks the text of ${quote(key)}`, advice }));
      return fragment ? [[reference, fragment]] : [];
    });

  const entries = Object.entries(lock?.fragments ?? {}).map(([key, { version, hash, text, imports = {} }]) => {
    const place = document.place.at("fragments", key);
    if (fragmentHash(text, imports, lock?.fragments) !== hash) {
      report(
        lockfileInvalid(place.at("hash"), {
          problem: `has a text for ${quote(key)} that does not match its hash`,
          advice,
        }),
      );
    }
    const pins = new Map<string, FragmentSource>();
    const [name] = splitReference(key);
    sources.set(key, {
      kind: "fragment",
      name,
      namePlace: place,
      spec: { content: text, version },
      body: place.at("text"),
      pins,
    });
    return { imports, place, pins };
  });
  for (const { imports, place, pins } of entries) for (const pin of pinsOf(imports, place)) pins.set(...pin);
  return new Map(pinsOf(lock?.imports ?? {}, document.place));
}

export interface Imports {
  pinned: Pinned;
  findings: Finding[];
}

const NONE: Imports = { pinned: new Map(), findings: [] };

/** Equal bytes must give the same objects, or a rebuild would take every prompt as changed. */
let last: (Imports & { bytes: Uint8Array }) | undefined;

/** A project's lockfile. Gives undefined if it has neither one nor a hub to make one from. */
export function readLockfile(files: Files, hasHub: boolean): Imports | undefined {
  if (!files.kindOf(LOCKFILE)) return hasHub ? NONE : undefined;
  let bytes: Uint8Array;
  try {
    bytes = files.read(LOCKFILE);
  } catch (error) {
    return { ...NONE, findings: [unreadable(LOCKFILE, error)] };
  }
  if (last && Buffer.compare(last.bytes, bytes) === 0) return last;
  const findings: Finding[] = [];
  const report = (finding: Finding): void => void findings.push(finding);
  const [document] = readData(LOCKFILE, bytes, report);
  last = { pinned: document ? pinnedFragments(document, report) : NONE.pinned, findings, bytes };
  return last;
}
