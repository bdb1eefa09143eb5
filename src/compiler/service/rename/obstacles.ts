import { posix } from "node:path";
import { normalPath } from "../../../support/files.js";
import { quote } from "../../../support/wording.js";
import { hasSelectors } from "../../../template/name-pattern.js";
import { SIMPLE_NAME } from "../../../template/tree.js";
import { isError } from "../../diagnostics/finding.js";
import { fileOf, isInOurFormat, type PromptSource } from "../../formats/entries.js";
import { isLibraryFile } from "../../project/includes.js";
import type { ProjectSymbol } from "../../project/symbols/symbol.js";
import { formsOf } from "../../publish/needs.js";
import type { PackSnapshot } from "../pack-snapshot.js";
import type { Reach, Reference } from "./reach.js";

/* Each function gives the reason why a rename cannot be safe, if it finds one. */

const ENTRY_NAME = /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]*$/u;

export const isEntry = ({ kind }: ProjectSymbol): boolean => ["prompt", "fragment", "tool"].includes(kind);

export function nameObstacle(symbol: ProjectSymbol, name: string): string | undefined {
  const steps = symbol.kind === "fragment" ? name.split("/") : [name];
  if (steps.every((step) => (isEntry(symbol) ? ENTRY_NAME : SIMPLE_NAME).test(step))) return undefined;
  return `${quote(name)} cannot name a ${symbol.kind}. Use letters, digits, _ and -, with a letter first, and no keyword.`;
}

const tablesOf = (prompt: PromptSource, { build }: PackSnapshot): string[] =>
  formsOf(prompt, build.sources).flatMap((form) =>
    (form.spec.tests ?? []).flatMap(({ cases }) => (cases ? normalPath(posix.dirname(fileOf(form)), cases) : [])),
  );

function symbolObstacle(pack: PackSnapshot, { kind, name, owner }: ProjectSymbol): string | undefined {
  const { plan, sources } = pack.build;
  if (kind === "helper") return `${quote(name)} is a built-in helper.`;
  if (kind === "tool" && !sources.toolNamed(name))
    return `The project does not define the tool ${quote(name)}, so its name is the host's.`;
  if (kind === "variable" && Object.hasOwn(plan.config.vars ?? {}, name))
    return `The config's vars fix ${quote(name)}, and a rename does not edit the config.`;
  const prompt = pack.entries().get(owner ?? "");
  if (prompt && !isInOurFormat(prompt))
    return `${fileOf(prompt)} is in another tool's format, which may spell ${quote(name)} in places that are not known.`;
  const table =
    prompt?.kind === "prompt" && tablesOf(prompt, pack).find((file) => pack.symbols().textOf(file).includes(name));
  return table
    ? `The cases in ${table} hold ${quote(name)}, and a rename does not edit tables. Change it there first.`
    : undefined;
}

function referenceObstacle(reference: Reference, symbol: ProjectSymbol, packs: PackSnapshot[]): string | undefined {
  const { pack, path, file, start, end, isIndirect } = reference;
  const written = pack.symbols().textOf(file).slice(start, end);
  if (packs.every((other) => isLibraryFile(other.fileAt(path))))
    return `${quote(symbol.name)} is also in ${file}, which other projects may use.`;
  if (!isIndirect) return undefined;
  if (hasSelectors(written)) return `${file} selects it with ${quote(written)}, so callers' values spell its name.`;
  // An entry may be named by its file, and a fragment may be called by another name, which stays.
  return isEntry(symbol)
    ? undefined
    : `The place of ${quote(symbol.name)} in ${file} is not known, as in a schema from another file.`;
}

/** A part of a file that cannot be read may hold a use that the index lacks. */
function faultObstacle(pack: PackSnapshot, name: string): string | undefined {
  const faulty = pack.build.sources.findings.find((found) => isError(found) && found.place?.source.text.includes(name));
  return faulty && `${faulty.place?.source.file} has a fault that may hide a use of ${quote(name)}: ${faulty.message}`;
}

export function reachObstacle(reach: Reach, symbol: ProjectSymbol, packs: PackSnapshot[]): string | undefined {
  const reached = new Set(reach.symbols.map(({ pack }) => pack));
  return [
    ...reach.symbols.map((each) => symbolObstacle(each.pack, each.symbol)),
    ...Array.from(reached, (pack) => faultObstacle(pack, symbol.name)),
    ...reach.references.map((reference) => referenceObstacle(reference, symbol, packs)),
  ].find(Boolean);
}

/** Compares a pack with what it would be after the rename. */
export function buildObstacle(before: PackSnapshot, after: PackSnapshot): string | undefined {
  const codes = before.build.findings.map(({ code }) => code);
  for (const { code, message } of after.build.findings) {
    const index = codes.indexOf(code);
    if (index < 0) return `The rename would cause a new fault: ${message}`;
    codes.splice(index, 1);
  }
  // `{{history}}` takes messages and `{{story}}` prints a value, so placeholders do not count.
  const count = ({ build }: PackSnapshot): number =>
    build.prompts.reduce(
      (sum, { variables }) => sum + variables.filter(({ isPlaceholder }) => !isPlaceholder).length,
      0,
    );
  if (count(before) === count(after)) return undefined;
  return "The new name already means something else in a prompt, or a file that a template includes uses the old one.";
}
