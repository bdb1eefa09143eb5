import { posix } from "node:path";
import type { Config } from "../../format/index.js";
import { normalPath } from "../../support/files.js";
import { isDataFile } from "../data/read.js";
import { isInTools } from "../formats/entries.js";
import { FORMATS } from "../formats/index.js";
import { namesExtension, pathMatcher } from "./glob.js";

/** A format that the user has named for a file. */
export interface ChosenFormat {
  name: string;
  /** The file, or its extension, was named too. So it is a source, however it ends. */
  isExact: boolean;
}

/** Gives undefined for a file whose name and fields are to show its format. */
export type FormatChoice = (file: string) => ChosenFormat | undefined;

/** A whole folder in a text format may still hold YAML, and one in a YAML format may hold Markdown and tools. */
function suits(name: string, file: string): boolean {
  if (isInTools(file)) return false;
  const takes = isDataFile(file) ? "data" : "text";
  return FORMATS.some((format) => format.name === name && format.takes === takes);
}

/** A package's file as `include` names it. */
const asPackagePath = (file: string): string => file.replace(/^(?:\.\.\/)*node_modules\//, "");

/** `from` goes before `formats`, where the last pattern that fits a file counts. */
export function formatChoice(formats: Config["formats"] = {}, from?: string): FormatChoice {
  const rules = Object.entries(formats).map(([spelled, name]) => {
    const pattern = normalPath(spelled);
    const matches = pathMatcher(pattern);
    // As in .gitignore, `*.prompt` fits in any folder. So does `**/*.prompt`, even outside the project's.
    const isForAnyFolder = /^(?:\*\*\/)?\*[^/]*$/.test(pattern);
    return {
      name,
      isExact: namesExtension(pattern),
      matches: isForAnyFolder
        ? (file: string) => matches(posix.basename(file))
        : (file: string) => matches(file) || matches(asPackagePath(file)),
    };
  });
  return (file) => {
    const rule = rules.findLast(({ name, isExact, matches }) => matches(file) && (isExact || suits(name, file)));
    return from !== undefined && suits(from, file) ? { name: from, isExact: rule?.isExact ?? false } : rule;
  };
}
