import { posix } from "node:path";

/** A file's folder and those above it, as far as the project's root, or as the file itself is outside the project. */
export function foldersAbove(file: string): string[] {
  const folder = posix.dirname(file);
  return /(?:^|\/)\.\.?$|^\/$/.test(folder) ? [folder] : [folder, ...foldersAbove(folder)];
}

/** Whether a file may name this path. One outside the project may name what is as far outside as it is. */
export function isWithinReach(path: string, from: string): boolean {
  const top = foldersAbove(from).at(-1) as string;
  return top === "." ? !/^(?:\.\.(?:\/|$)|\/|[a-z]:\/)/i.test(path) : !posix.relative(top, path).startsWith("..");
}
