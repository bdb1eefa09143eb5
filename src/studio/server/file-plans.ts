import { posix, resolve } from "node:path";
import type { Diagnostic } from "../../compiler/index.js";
import {
  type Definition,
  type FileChange,
  fileOf,
  isError,
  movedPaths,
  type PackSnapshot,
  Rename,
  RenameRefusal,
  textAfter,
} from "../../compiler/service.js";
import { conflict, invalid, notFound } from "../../hub/errors.js";
import { canonicalJson } from "../../runtime/integrity.js";
import { normalPath } from "../../support/files.js";
import { quote } from "../../support/wording.js";
import type { FileStep, Operation } from "../api.js";

/* What each operation on an item would do to the files. Nothing here writes. */

export interface PlannedStep extends FileStep {
  /** Absent if the file goes. */
  text?: string;
}

interface Target {
  /** The pack that the studio shows, then the project's others. */
  packs: [PackSnapshot, ...PackSnapshot[]];
  id: string;
  /** The new name, or the folder to move to. */
  to: string;
}

/** An item's own file and those of its variants, each with the places that name it. */
function sourcesOf({ packs: [pack], id }: Target) {
  const entry = pack.entries().get(id);
  if (!entry) throw notFound("This item is no longer in the project.");
  const symbols = pack.symbols();
  const files = pack.filesOf(entry).map((path) => {
    const all = symbols.entriesIn(path);
    const isOwn = ({ symbol }: Definition): boolean => symbol.kind === entry.kind && symbol.name === entry.name;
    return { path, text: symbols.textOf(path), own: all.filter(isOwn), others: all.filter((one) => !isOwn(one)) };
  });
  return { entry, files };
}

/** A file in parts that can be taken out whole: a YAML file's documents, and any other file as one. */
function partsOf({ path, text, own, others }: ReturnType<typeof sourcesOf>["files"][number], isInline: boolean) {
  let end = 0;
  const parts = (/\.ya?ml$/i.test(path) ? text.split(/^(?=---(?:\s|$))/m) : [text]).map((part) => {
    const start = end;
    end += part.length;
    const isHere = (definition: Definition): boolean =>
      start <= definition.start && definition.start < start + Math.max(1, part.length);
    return { text: part, start, own: own.filter(isHere), isShared: others.some(isHere) };
  });
  if (isInline || own.length !== 1 || parts.some((part) => part.own.length > 0 && part.isShared))
    throw invalid(`${quote(path)} holds more than this item, so change it in the editor.`);
  return parts;
}

/** Whether it is written inside a list or a test harness's config. */
const isInline = ({ namePlace: { path } }: ReturnType<typeof sourcesOf>["entry"]): boolean =>
  typeof path[0] === "number" || path.includes("prompt_specs");

const stepsOf = (pack: PackSnapshot, changes: FileChange[]): PlannedStep[] =>
  changes.map((change) => ({
    fate: change.movedTo ? "moved" : "edited",
    path: pack.fileAt(change.path),
    movedTo: change.movedTo && pack.fileAt(change.movedTo),
    text: textAfter(change),
  }));

function rename(target: Target): PlannedStep[] {
  const [pack] = target.packs;
  const { entry, files } = sourcesOf(target);
  const definition = files[0]?.own[0];
  const spot = {
    path: resolve(pack.root, fileOf(entry)),
    offset: definition?.isIndirect ? undefined : definition?.start,
  };
  try {
    return stepsOf(pack, new Rename(target.packs, spot).to(target.to));
  } catch (error) {
    throw error instanceof RenameRefusal ? invalid(error.message) : error;
  }
}

function copyPath(path: string, old: string, name: string, isFirst: boolean): string {
  // The underscore is what makes a dotprompt file a partial.
  const marked = `/${path}`.lastIndexOf(`/_${old}.`);
  const start = marked < 0 ? `/${path}`.lastIndexOf(`/${old}.`) : marked + 1;
  if (start >= 0) return path.slice(0, start) + name + path.slice(start + old.length);
  const base = posix.basename(path);
  return normalPath(posix.dirname(path), isFirst ? name + base.slice(base.indexOf(".")) : `${name}.${base}`);
}

function duplicate(target: Target): PlannedStep[] {
  const { entry, files } = sourcesOf(target);
  const {
    packs: [pack],
    to: name,
  } = target;
  if ([...pack.entries().values()].some((other) => other.kind === entry.kind && other.name === name))
    throw conflict(`There is already a ${entry.kind} with this name.`);
  return files.flatMap((file, index) =>
    partsOf(file, isInline(entry)).flatMap(({ text, start, own: [definition] }): PlannedStep[] => {
      if (!definition) return [];
      const renamed = definition.isIndirect
        ? text
        : text.slice(0, definition.start - start) + name + text.slice(definition.end - start);
      return [{ fate: "created", path: copyPath(file.path, entry.name, name, index === 0), text: renamed }];
    }),
  );
}

function remove(target: Target): PlannedStep[] {
  const { entry, files } = sourcesOf(target);
  return files.map((file) => {
    const rest = partsOf(file, isInline(entry))
      .filter(({ own }) => own.length === 0)
      .map(({ text }) => text)
      .join("");
    const hasContent = /^(?!\s*(?:#|$)|---\s*$)/m.test(rest);
    return hasContent ? { fate: "edited", path: file.path, text: rest } : { fate: "deleted", path: file.path };
  });
}

const faultsOf = (pack: PackSnapshot): Diagnostic[] => pack.diagnostics().filter(isError);

/** The files that a deletion would leave with a new error. That finds users of any kind, and in any of the packs. */
export function filesBrokenBy(steps: PlannedStep[], packs: PackSnapshot[]): string[] {
  const files = packs.flatMap((pack) => {
    const changes = steps.map(({ path, text = "", fate }): FileChange => {
      const absolute = resolve(pack.root, path);
      // No build reads a hidden file.
      const movedTo = fate === "deleted" ? resolve(pack.root, ".deleted") : undefined;
      return { path: absolute, before: text, splices: [], movedTo };
    });
    const keyOf = ({ file, message }: Diagnostic): string => `${file}\n${message}`;
    const known = new Set(faultsOf(pack).map(keyOf));
    return faultsOf(pack.after(changes)).flatMap((fault) => (known.has(keyOf(fault)) ? [] : (fault.file ?? [])));
  });
  return [...new Set(files)].sort();
}

function move(target: Target): PlannedStep[] {
  const [pack] = target.packs;
  const changes = sourcesOf(target).files.flatMap(({ path, text }): FileChange[] => {
    const movedTo = resolve(pack.root, target.to, posix.basename(path));
    if (pack.fileAt(movedTo) === path) return [];
    const splices = movedPaths(pack.root, path, text, target.to);
    return [{ path: resolve(pack.root, path), before: text, splices, movedTo }];
  });
  for (const before of target.packs) {
    const after = before.after(changes);
    const known = faultsOf(before).map(({ message }) => message);
    const fault = faultsOf(after).find(({ message }) => !known.includes(message));
    if (fault) throw invalid(`The move would cause a new fault: ${fault.message}`);
    const [old, next] = [before, after].map((each) =>
      canonicalJson([each.build.pack?.prompts, each.build.pack?.tools, [...each.entries().keys()].sort()]),
    );
    const advice = target.id.includes("/") ? " Its folder is a part of its name, so rename it instead." : "";
    if (old !== next) throw invalid(`In ${quote(target.to)}, the project would not read it as it does now.${advice}`);
  }
  return stepsOf(pack, changes);
}

export const PLANS: Record<Operation["action"], (target: Target) => PlannedStep[]> = {
  rename,
  duplicate,
  move,
  delete: remove,
};
