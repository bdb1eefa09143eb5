import { hubName } from "../../client/reference.js";
import type { Lockfile } from "../../format/index.js";
import { compact, sortedRecord, unlessEmpty } from "../../runtime/objects.js";
import { isRecord, own } from "../../runtime/values.js";
import { diskFiles } from "../../support/files.js";
import { objectDocument } from "../data/yaml.js";
import { CompileError, throwErrors, toDiagnostics } from "../diagnostics/diagnostic.js";
import { type Finding, isError } from "../diagnostics/finding.js";
import type { Pinned } from "../formats/entries.js";
import { fragmentHash, LOCKFILE_FORMAT, pinnedFragments, splitReference } from "../project/lockfile.js";
import { Sources } from "../project/sources.js";
import { fitsRange } from "../project/version.js";
import type { PackPlan, Workspace } from "../project/workspace.js";
import { type Import, importsOf } from "./needs.js";

export const emptyLock = (): Lockfile => ({ format: LOCKFILE_FORMAT, imports: {}, fragments: {} });

/** A fragment's key in a lockfile is `namespace/name@version`. */
export function splitKey(key: string): { namespace: string; name: string; version: string } {
  const [path, version] = splitReference(key);
  const slash = path.lastIndexOf("/");
  return { namespace: path.slice(0, Math.max(0, slash)), name: path.slice(slash + 1), version };
}

/** Whether a fragment, and all that it imports, is there and matches its hash. The entries may have any shape. */
export function isIntact(key: string, fragments: Lockfile["fragments"], above: string[] = []): boolean {
  const entry = own(fragments, key);
  if (!isRecord(entry) || above.includes(key)) return false;
  const { text, hash, version, imports = {} } = entry;
  return (
    typeof text === "string" &&
    version === splitKey(key).version &&
    isRecord(imports) &&
    Object.values(imports).every((inner) => typeof inner === "string" && isIntact(inner, fragments, [...above, key])) &&
    fragmentHash(text, imports, fragments) === hash
  );
}

/** The pin that a reference has, else one of the same name that its range also takes, as after an edit of the range. */
export function fittingPin(reference: string, { imports }: Lockfile, namespaces?: string[]): string | undefined {
  const [name, range] = splitReference(reference);
  return [own(imports, reference), ...Object.values(imports)].find((key) => {
    if (typeof key !== "string") return false;
    const pin = splitKey(key);
    // An import may also name its fragment in full.
    if (name === `${pin.namespace}/${pin.name}`) return fitsRange(pin.version, range);
    const isInReach = namespaces?.includes(pin.namespace) ?? pin.namespace !== "";
    return isInReach && pin.name === hubName(name).normalize("NFC") && fitsRange(pin.version, range);
  });
}

/** Throws if a text does not match its hash. */
export function checkedPins(lockfile: Lockfile): Pinned {
  const findings: Finding[] = [];
  const pinned = pinnedFragments(objectDocument("<hub>", lockfile), (finding) => findings.push(finding));
  if (findings.length === 0) return pinned;
  throw new CompileError(
    toDiagnostics(findings.map((finding) => ({ ...finding, hint: "The hub sent it so. Try again." }))),
  );
}

/** In one order, with only the fragments that an import leads to. */
export function tidyLock(imports: Lockfile["imports"], fragments: Lockfile["fragments"]): Lockfile {
  const keys = new Set(Object.values(imports));
  const entries: [string, Lockfile["fragments"][string]][] = [];
  for (const key of keys) {
    const entry = own(fragments, key);
    if (!entry) continue;
    const inner = Object.entries(entry.imports ?? {});
    for (const [, other] of inner) keys.add(other);
    entries.push([
      key,
      compact({
        version: entry.version,
        hash: entry.hash,
        text: entry.text,
        imports: unlessEmpty(sortedRecord(inner)),
      }),
    ]);
  }
  return { format: LOCKFILE_FORMAT, imports: sortedRecord(Object.entries(imports)), fragments: sortedRecord(entries) };
}

/** All that one pack asks of a hub. Throws the errors of its sources, since an unreadable file's imports would look unused. */
export function importsIn(plan: PackPlan, { root, rootFromCwd }: Workspace): Import[] {
  const sources = new Sources(diskFiles(root), plan);
  const imports = [...sources.prompts.values()].flatMap((prompt) => importsOf(prompt, sources));
  throwErrors(sources.findings.filter(isError), rootFromCwd);
  return imports;
}
