import { own } from "../../template/values.js";
import type { FileReference, TemplateFiles } from "../template.js";
import { parse } from "./parse.js";
import type { Block, JinjaFile, JinjaLibrary } from "./syntax.js";

/** Gives the first of a tag's files that there is. */
export type FindFile = (reference: FileReference) => JinjaFile | undefined;

export function fileFinder(files: TemplateFiles, library: JinjaLibrary): FindFile {
  const parsed = new Map<string, JinjaFile>();
  return ({ names }) => {
    const name = names.find((candidate) => own(files, candidate) !== undefined);
    if (name === undefined) return undefined;
    const file = parsed.get(name) ?? { ...parse(files[name] as string, library), name };
    parsed.set(name, file);
    return file;
  };
}

/** One block of a template and of those that it extends. The first version overrides the others. */
export type BlockVersions = { block: Block; file: JinjaFile }[];

/** `lineage` is a template, then its parent, and so on. */
export const versionsOf = (name: string, lineage: JinjaFile[]): BlockVersions =>
  lineage.flatMap((file) => {
    const block = file.blocks.get(name);
    return block ? { block, file } : [];
  });
