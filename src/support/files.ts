import * as nodeFs from "node:fs";
import { isAbsolute, posix, resolve } from "node:path";

interface Stats {
  mode: number;
  isFile(): boolean;
  isDirectory(): boolean;
}

/** The part of `node:fs` that a `FileRepository` uses. memfs has it too. */
export interface FileSystem {
  readFileSync(path: string): Uint8Array | string;
  readdirSync(path: string, options: { withFileTypes: true }): unknown[];
  statSync(path: string): Stats;
  realpathSync(path: string): unknown;
  mkdirSync(path: string, options: { recursive: true }): unknown;
  writeFileSync(path: string, data: Uint8Array, options: { mode: number }): void;
  renameSync(from: string, to: string): void;
  unlinkSync(path: string): void;
}

/** A project's files, by paths that are relative to its root and have forward slashes. */
export interface Files {
  kindOf(path: string): "file" | "folder" | undefined;
  read(file: string): Uint8Array;
  /** Every file below a folder, in order, but for hidden ones and installed packages. It does enter the `hidden` folders. */
  list(folder: string, hidden?: string[]): string[];
  /** A file's absolute path. Files without one, such as a hub's, are never run as code. */
  pathOnDisk?(file: string): string;
}

export const isHidden = (name: string): boolean => name.startsWith(".") || name === "node_modules";
export const toBytes = (data: Uint8Array | string): Uint8Array => (typeof data === "string" ? Buffer.from(data) : data);

export const errorCode = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

export function diskFiles(root: string, fs: FileSystem = nodeFs): Files {
  const kindOf = (path: string): "file" | "folder" | undefined => {
    try {
      const stats = fs.statSync(resolve(root, path));
      return stats.isDirectory() ? "folder" : stats.isFile() ? "file" : undefined;
    } catch (error) {
      // Anything else, such as a refused permission, is reported when the file is read.
      return ["ENOENT", "ENOTDIR"].includes(errorCode(error) ?? "") ? undefined : "file";
    }
  };

  const walk = (folder: string, hidden: string[], ancestors: unknown[]): string[] => {
    const real = fs.realpathSync(resolve(root, folder));
    if (ancestors.includes(real)) return [];
    return (fs.readdirSync(resolve(root, folder), { withFileTypes: true }) as nodeFs.Dirent[]).flatMap((entry) => {
      if (isHidden(entry.name) && !hidden.includes(entry.name)) return [];
      const path = folder === "." ? entry.name : `${folder}/${entry.name}`;
      const isLink = entry.isSymbolicLink();
      if (entry.isDirectory() || (isLink && kindOf(path) === "folder")) return walk(path, hidden, [...ancestors, real]);
      return entry.isFile() || isLink ? path : [];
    });
  };

  return {
    kindOf,
    read: (file) => toBytes(fs.readFileSync(isAbsolute(file) ? file : `${root}/${file}`)),
    list: (folder, hidden = []) => (kindOf(folder) === "folder" ? walk(folder, hidden, []).sort() : []),
    pathOnDisk: fs === nodeFs ? (file) => resolve(root, file) : undefined,
  };
}

export function memoryFiles(contents: ReadonlyMap<string, Uint8Array | string>): Files {
  const list = (folder: string): string[] =>
    [...contents.keys()].filter((file) => folder === "." || file.startsWith(`${folder}/`)).sort();
  return {
    kindOf: (path) => (contents.has(path) ? "file" : list(path).length > 0 ? "folder" : undefined),
    read: (file) => toBytes(contents.get(file) ?? ""),
    list,
  };
}

/** Unsaved text, by its path from the project's root. A path need not be on disk yet. */
export type Overlays = ReadonlyMap<string, string>;

/** The files as they would be if the overlays were saved. */
export function withOverlays(files: Files, overlays: Overlays): Files {
  if (overlays.size === 0) return files;
  const unsaved = memoryFiles(new Map(Array.from(overlays, ([path, text]) => [normalPath(path), text])));
  const isListed = (file: string, folder: string): boolean => !posix.relative(folder, file).split("/").some(isHidden);
  return {
    pathOnDisk: files.pathOnDisk,
    kindOf: (path) => files.kindOf(path) ?? unsaved.kindOf(path),
    read: (file) => (unsaved.kindOf(file) === "file" ? unsaved : files).read(file),
    list: (folder, hidden) =>
      [
        ...new Set([...files.list(folder, hidden), ...unsaved.list(folder).filter((file) => isListed(file, folder))]),
      ].sort(),
  };
}

/** One spelling for each path, so that a file that is named twice is read once. */
export function normalPath(...steps: string[]): string {
  const plain = steps.map((step) => step.replaceAll("\\", "/"));
  const start = Math.max(
    0,
    plain.findLastIndex((step) => /^(?:[a-z]:)?\//i.test(step)),
  );
  const joined = posix.join(...plain.slice(start)).replace(/(?<=.)\/$/, "");
  // A Windows network path, `\\server\share`, needs both of its slashes.
  return /^\/\/[^/]/.test(plain[start] ?? "") ? `/${joined}` : joined;
}
